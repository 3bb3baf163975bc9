import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { comparePages, type PagesChange } from '../../compare/compare-pages.js';
import type { Finding } from '../../compare/compare-snapshots.js';
import { diagnose, type Diagnosis } from '../../compare/diagnose-css.js';
import { appUrlOf } from '../../compare/routes.js';
import type { RunFolder } from '../../record/run-folder.js';
import type { Build } from '../../run/app-state.js';
import type { Change } from '../../run/change.js';
import { slug } from '../../system/text.js';
import type { Site } from '../../verify/serve.js';
import { openSite } from '../prove/open-build.js';

export interface PagesOutcome extends PagesChange {
  diagnosis?: Diagnosis;
}

export interface PagesRequest {
  isIntended?: (finding: Finding) => boolean;
  /** Whether to find out what the new CSS does, even where it harms nothing. */
  wantsDiagnosis?: boolean;
}

/** Gives the path of each page's screenshot, in a folder that has this name. */
export function screenshotsOf(folder: RunFolder, name: string): (route: string) => string {
  return (route) => {
    const hash = createHash('sha256').update(route).digest('hex').slice(0, 6);
    const words = slug(`page${route.split('?')[0]}`)
      .replace(/-$/, '')
      .slice(0, 60);
    return join(folder.path, 'pages', slug(name), `${words}-${hash}.png`);
  };
}

/**
 * Opens the app's known pages in a new build, and traces what has changed to the new CSS. Returns
 * undefined if there are no pages to compare, as under `--no-proof`.
 */
export async function comparePagesOf(
  { run, baseline, before, result }: Change,
  build: Build,
  { isIntended, wantsDiagnosis }: PagesRequest = {},
): Promise<PagesOutcome | undefined> {
  const [{ reader }, { build: oldBuild }, { name }] = [baseline, before, result];
  if (!reader || !oldBuild) return undefined;
  const known = oldBuild.pages;
  // Both servers lack the same variables, so that only the library differs.
  const open = (outputPath: string): Promise<Site> =>
    openSite(run, baseline, { outputPath, probes: before.probes }, name);

  const compare = async (): Promise<PagesOutcome> => {
    const site = await open(build.outputPath);
    let oldSite: Promise<Site> | undefined;
    const urlBefore = async (): Promise<string> =>
      (await (oldSite ??= open(oldBuild.outputPath))).url;
    try {
      const screenshotOf = screenshotsOf(run.folder, name);
      const { url } = site;
      const change = await comparePages({
        reader,
        known,
        url,
        urlBefore,
        screenshotOf,
        isIntended,
      });
      const isHarmed = change.pages.some(({ findings }) =>
        findings.some((finding) => 'after' in finding && finding.after),
      );
      if (!isHarmed && !wantsDiagnosis) return change;
      const urls = {
        before: appUrlOf(await urlBefore(), known.prefix),
        after: appUrlOf(url, known.prefix),
      };
      return { ...change, diagnosis: await diagnose(change.pages, { reader, ...urls }) };
    } finally {
      await reader.rest();
      await Promise.allSettled([site.close(), oldSite?.then((served) => served.close())]);
    }
  };
  return run.progress.stage('compare', compare, result);
}
