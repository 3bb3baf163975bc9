import type { Browser } from 'playwright-core';
import { PageReader } from '../../compare/page-reader.js';
import { openSite } from '../prove/prove.js';
import type { Run } from '../../run/run.js';
import { backendWarnings } from './open-backend.js';
import { findAppPages, keepBuild } from './pages.js';
import { measureTargets } from './targets.js';

/** Finds the app's pages and records the back end's answers to them. */
export async function recordPages(
  run: Run,
  browser: Promise<Browser>,
  name: string,
): Promise<void> {
  const { app, options, progress } = run;
  app.reader = new PageReader(browser, app.backend, options.signal);
  const site = await openSite(run, name, run.probes);
  const pages = await findAppPages(run, app.reader, site, name).finally(site.close);
  backendWarnings(app.backend, options.offline).forEach(progress.warn);
  await keepBuild(run, pages);
}

/** Runs the app's targets beside `work`, and ends them where that fails. */
export async function besideTargets<T>(run: Run, name: string, work: () => Promise<T>): Promise<T> {
  if (run.command === 'verify') return work();
  const stopper = new AbortController();
  const signal = AbortSignal.any([stopper.signal, run.options.signal ?? []].flat());
  const measuring = measureTargets(run, run.runner.with({ log: run.folder.log(name), signal }));
  measuring.catch(() => undefined);
  try {
    const value = await work();
    run.app.targets = await measuring;
    return value;
  } finally {
    stopper.abort();
    await measuring.catch(() => undefined);
  }
}
