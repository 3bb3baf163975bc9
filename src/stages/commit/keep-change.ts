import type { AppPages } from '../../compare/find-pages.js';
import type { ChangeBuild, ProvedApp } from '../../run/app-state.js';
import type { Change, KeptChange } from '../../run/change.js';
import { messageOf } from '../../system/errors.js';
import { builtStyles } from '../../verify/build.js';
import { readBundleSizes } from '../../verify/bundle-sizes.js';
import type { Visit } from '../../verify/visit.js';
import { dropKeptBuild, keepBuild } from '../compare-app/kept-builds.js';
import { noteFootprint } from './footprint.js';

/** Harm that the user has accepted must not count against a later library. */
function knownProblems({ before, result }: Change, pages: AppPages | undefined): Visit | undefined {
  const { visit } = before;
  if (!visit || !pages || !result.app?.harms.length) return visit;
  const { errors = [] } = pages.pages[0]?.snapshot ?? {};
  return { ...visit, showsSomething: false, errors: [...visit.errors, ...errors] };
}

/** The app that the next change is compared with. It never throws, because the commit stands. */
export async function keepChange(
  change: Change,
  build: ChangeBuild,
  pages: AppPages | undefined,
): Promise<KeptChange> {
  const { run, baseline, before, workspace, warn } = change;
  let after: ProvedApp = { ...before, probes: build.probes, visit: knownProblems(change, pages) };
  try {
    after = {
      ...after,
      bundleSizes: readBundleSizes(build.outputPath, workspace.project.index.output),
      styles: builtStyles(build.outputPath),
      build: pages && (await keepBuild(run.folder, build, pages)),
    };
    // The baseline's build stays, because the run may be undone and start again from it.
    if (before.build && before.build !== baseline.app.build) await dropKeptBuild(before.build);
  } catch (error) {
    warn(`The build could not be kept for the next comparison: ${messageOf(error)}`);
  }
  await noteFootprint(change, after.bundleSizes);
  return { change, build, after };
}
