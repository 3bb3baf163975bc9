import { createHash } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync } from 'node:fs';
import { cp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { comparePages, type PagesChange } from '../../compare/compare-pages.js';
import { diagnose, type Diagnosis } from '../../compare/diagnose-css.js';
import { findPages, prerenderedRoutes, type AppPages } from '../../compare/find-pages.js';
import type { Finding } from '../../compare/compare-snapshots.js';
import type { PageReader } from '../../compare/page-reader.js';
import { appUrlOf } from '../../compare/routes.js';
import { messageOf } from '../../system/errors.js';
import { slug } from '../../system/text.js';
import type { Site } from '../../verify/serve.js';
import { openSite } from '../prove/prove.js';
import type { Change, Run } from '../../run/run.js';
import type { SoundBuild } from '../../run/app-state.js';

const KEPT = 'kept-build-';

export interface PagesOutcome extends PagesChange {
  diagnosis?: Diagnosis;
}

export interface PagesRequest {
  /** Names the log and the folder of screenshots. */
  name: string;
  isIntended?: (finding: Finding) => boolean;
  /** Whether to find out what the new CSS does, even where it harms nothing. */
  wantsDiagnosis?: boolean;
}

function screenshotsOf({ folder }: Run, name: string): (route: string) => string {
  return (route) => {
    const hash = createHash('sha256').update(route).digest('hex').slice(0, 6);
    const words = slug(`page${route.split('?')[0]}`)
      .replace(/-$/, '')
      .slice(0, 60);
    return join(folder.path, 'pages', slug(name), `${words}-${hash}.png`);
  };
}

/** Finds the app's pages in the build that `site` serves. */
export function findAppPages(
  run: Run,
  reader: PageReader,
  site: Site,
  name: string,
): Promise<AppPages> {
  return findPages({
    reader,
    url: site.url,
    given: run.options.route ?? [],
    prerendered: prerenderedRoutes(run.folder.build),
    screenshotOf: screenshotsOf(run, name),
  }).finally(() => reader.rest());
}

/** Makes the last build the one that the next is compared with. */
export async function keepBuild({ app, folder }: Run, pages: AppPages): Promise<void> {
  const outdated = app.latest === app.first ? undefined : app.latest;
  const outputPath = join(mkdtempSync(join(folder.path, KEPT)), 'build');
  // Windows may refuse to move a folder whose files were just served.
  await rename(folder.build, outputPath).catch(() =>
    cp(folder.build, outputPath, { recursive: true }),
  );
  app.latest = { outputPath, pages };
  app.first ??= app.latest;
  if (outdated)
    await rm(outdated.outputPath, { recursive: true, force: true }).catch(() => undefined);
}

/** A change has been committed, so the next is compared with it. Never throws: the commit stands. */
export async function noteKept(change: Change, pages: AppPages | undefined): Promise<void> {
  const { run, warn } = change;
  run.kept.push(change);
  if (!pages) return;
  // What the user has accepted is no fault of a later library.
  const { errors = [] } = pages.pages[0]?.snapshot ?? {};
  if (run.baseline && change.result.app?.harms.length)
    run.baseline = {
      ...run.baseline,
      showsSomething: false,
      errors: [...run.baseline.errors, ...errors],
    };
  await keepBuild(run, pages).catch((error: unknown) =>
    warn(`The build could not be kept for the next comparison: ${messageOf(error)}`),
  );
}

export async function dropKeptBuilds({ folder }: Run): Promise<void> {
  const kept = existsSync(folder.path)
    ? readdirSync(folder.path).filter((name) => name.startsWith(KEPT))
    : [];
  await Promise.all(
    kept.map((name) => rm(join(folder.path, name), { recursive: true, force: true })),
  );
}

/** Opens the pages of a sound build in the last one, and traces what has changed to the new CSS. */
export async function compareBuilds(
  run: Run,
  reader: PageReader,
  { outputPath, pages: known }: SoundBuild,
  { name, isIntended, wantsDiagnosis }: PagesRequest,
): Promise<PagesOutcome> {
  const site = await openSite(run, name, run.probes);
  let old: Promise<Site> | undefined;
  const urlBefore = async (): Promise<string> =>
    (await (old ??= openSite(run, name, run.probes, outputPath))).url;
  try {
    const screenshotOf = screenshotsOf(run, name);
    const change = await comparePages({
      reader,
      known,
      url: site.url,
      urlBefore,
      screenshotOf,
      isIntended,
    });
    const isHarmed = change.pages.some(({ findings }) =>
      findings.some((finding) => 'after' in finding && finding.after),
    );
    if (!isHarmed && !wantsDiagnosis) return change;
    const before = appUrlOf(await urlBefore(), known.prefix);
    const after = appUrlOf(site.url, known.prefix);
    return { ...change, diagnosis: await diagnose(change.pages, { reader, before, after }) };
  } finally {
    await reader.rest();
    await Promise.allSettled([site.close(), old?.then((served) => served.close())]);
  }
}
