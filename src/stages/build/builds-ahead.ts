import { posix, resolve } from 'node:path';
import { isBuildTarget, runTarget } from '../../compare/targets.js';
import type { BuildsAhead } from '../../run/app-state.js';
import type { Change } from '../../run/change.js';
import type { Run } from '../../run/run.js';
import type { Runner } from '../../system/runner.js';
import { fingerprintFiles } from '../../verify/build-inputs.js';
import { buildApp } from '../../verify/build.js';
import type { Workspace } from '../../workspace/workspace.js';
import { newBuildPath } from '../compare-app/kept-builds.js';
import { targetContext } from '../compare-app/targets.js';

/** The name of the final run's log and screenshot. */
export const FINAL = '_after';

export function repositoryRoot({ workspace, repository }: Run): string {
  return resolve(workspace.root, posix.relative(`/${repository.prefix}`, '/'));
}

/** The fingerprint of all the files that a build could read now. */
export function currentInputs(run: Run): Promise<string | undefined> {
  return fingerprintFiles(repositoryRoot(run), run.workspace.root);
}

/**
 * While the browser proves the last library, the builder would be idle. This gives it the builds that
 * come next: the app's other configurations, and the final build.
 */
export function startBuildsAhead(
  { run, baseline, runner }: Change,
  workspace: Workspace,
): BuildsAhead {
  const { builder, folder, options } = run;
  const stoppable = (own: Runner, signal: AbortSignal): Runner =>
    own.with({ signal: AbortSignal.any([signal, options.signal ?? []].flat()) });
  const targets = baseline.targets
    .filter(({ name, outcome }) => outcome === 'passed' && isBuildTarget(name))
    .map(({ name }) => {
      const result = builder.background.add(async (signal) =>
        runTarget(name, await targetContext(run, stoppable(runner, signal))),
      );
      return [name, result] as const;
    });
  const final = builder.background.add(async (signal) => {
    const request = { workspace, probes: [], outputPath: newBuildPath(folder) };
    const logged = stoppable(run.runner.with({ log: folder.log(FINAL) }), signal);
    const built = await buildApp({ ...request, runner: logged, builder });
    return built.ok ? { ...request, ...built } : undefined;
  });
  return { targets: new Map(targets), final };
}
