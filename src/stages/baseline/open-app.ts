import { findPages, prerenderedRoutes, type AppPages } from '../../compare/find-pages.js';
import { PageReader } from '../../compare/page-reader.js';
import type { Build, Serving } from '../../run/app-state.js';
import type { Run } from '../../run/run.js';
import type { Backend } from '../../backend/backend.js';
import type { SharedBrowser } from '../../system/browser.js';
import { IntegrateError } from '../../system/errors.js';
import { serverEntry } from '../../verify/server.js';
import type { Visit } from '../../verify/visit.js';
import { screenshotsOf } from '../compare-app/pages.js';
import { openSite, visitBuild } from '../prove/open-build.js';
import { backendWarnings } from './open-backend.js';

/** The name of the baseline's log and screenshots. */
export const BASELINE = '_before';

/** The app in the browser, before any change. */
export interface OpenedApp extends Serving {
  visit: Visit;
  reader: PageReader;
  pages: AppPages;
}

/** `verify` changes nothing, so its messages speak of no "before". */
export function beforeChange({ command }: Run): string {
  return command === 'verify' ? '' : ' as it is, before any change';
}

async function visitStartPage(
  run: Run,
  browser: SharedBrowser,
  backend: Backend,
  build: Build,
): Promise<Serving & { visit: Visit }> {
  const visitWith = async (skipsServer: boolean): Promise<Serving & { visit: Visit }> => {
    const serving = { backend, skipsServer };
    return {
      ...serving,
      visit: await visitBuild(run, { browser, serving, build, name: BASELINE }),
    };
  };
  try {
    return await visitWith(false);
  } catch (error) {
    if (!(error instanceof IntegrateError) || error.code !== 'server-failed') throw error;
    run.progress.warn(
      "The app's server does not start before any change, so it is left out of the proofs.",
    );
    return visitWith(true);
  }
}

function checkStarted(run: Run, visit: Visit, backend: Backend): void {
  if (!visit.started) {
    throw new IntegrateError(
      'baseline-start-failed',
      [`The app does not start${beforeChange(run)}.`, ...visit.errors.slice(0, 3)].join('\n'),
      [
        ...backendWarnings(backend, run.options.offline),
        'Fix that and run again. If it needs a back end, start that and name it with --proxy-config, or pass --no-proof.',
      ].join('\n'),
    );
  }
  const [error] = [...visit.errors, ...(visit.serverErrors ?? [])];
  const remark =
    run.command === 'verify' ? ', which fail no proof' : ' already; only new ones count';
  if (error) run.progress.warn(`The app reports errors${remark}. The first: ${error}`);
}

async function findPagesOf(
  run: Run,
  reader: PageReader,
  serving: Serving,
  build: Build,
): Promise<AppPages> {
  const site = await openSite(run, serving, build, BASELINE);
  return findPages({
    reader,
    url: site.url,
    given: run.options.route ?? [],
    prerendered: prerenderedRoutes(build.outputPath),
    screenshotOf: screenshotsOf(run.folder, BASELINE),
  }).finally(() => Promise.all([reader.rest(), site.close()]));
}

/** Opens the start page, finds the other pages, and records the back end's responses to them. */
export async function openApp(
  run: Run,
  browser: SharedBrowser,
  backend: Backend,
  build: Build,
): Promise<OpenedApp> {
  const { options, progress } = run;
  const reader = new PageReader(browser, backend, options.signal);
  backend.isRecording = true;
  // Where the app has a server, the first visit has to show whether that can be used.
  const early = serverEntry(build.outputPath)
    ? undefined
    : findPagesOf(run, reader, { backend, skipsServer: false }, build);
  const earlyEnd = early?.catch(() => undefined);
  try {
    const start = await visitStartPage(run, browser, backend, build);
    checkStarted(run, start.visit, backend);
    const pages = await (early ?? findPagesOf(run, reader, start, build));
    backendWarnings(backend, options.offline).forEach(progress.warn);
    return { ...start, reader, pages };
  } finally {
    await earlyEnd;
    backend.isRecording = false;
  }
}
