import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import type { PageWatch } from '../verify/page-watch.js';
import { isReady, type PageGlobals } from './in-page/angular.js';
import { END_ANIMATIONS } from './in-page/items.js';

/** Content that a timer adds within this time counts as part of the page. */
const LATE_CONTENT_MS = 5000;
const START_TIMERS_MS = 15_000;
const REQUESTS_MS = 12_000;
const MAX_WAIT_MS = 25_000;
const GIVE_UP_MS = 2000;

/** Evaluation fails while a page is navigating. That returns undefined, and the caller tries again. */
async function tryEvaluate<T>(page: Page, evaluation: Promise<T>): Promise<T | undefined> {
  return evaluation.catch((error: unknown) => {
    if (page.isClosed()) throw error;
    return undefined;
  });
}

function advance(limit: number): boolean {
  return (window as unknown as PageGlobals).famClock.advance(limit);
}

function elapsed(): number {
  return (window as unknown as PageGlobals).famClock.elapsed();
}

function paint(): Promise<void> {
  return (window as unknown as PageGlobals).famClock.paint();
}

/**
 * Waits until the app has started and navigated, its requests have finished and its timers have
 * run. `quietMs` is extra time for work that cannot be observed, such as a web worker's.
 */
export async function waitForPage(page: Page, watch: PageWatch, quietMs: number): Promise<void> {
  const start = Date.now();
  const requestsEnd = async (quiet: number): Promise<void> => {
    while (!watch.isQuietSince(0, quiet) && Date.now() - start < REQUESTS_MS) await sleep(5);
  };
  let timerLimit: number | undefined;
  let stuckSince = Date.now();
  await page.waitForLoadState('domcontentloaded', { timeout: MAX_WAIT_MS }).catch(() => undefined);
  while (Date.now() - start < MAX_WAIT_MS) {
    await requestsEnd(10);
    if (!(await tryEvaluate(page, page.evaluate(isReady)))) {
      timerLimit = undefined;
      // A script may be compiling, or an initializer or a resolver waits for a timer.
      await sleep(15);
      if (!watch.isQuietSince(stuckSince, 200)) continue;
      if (await tryEvaluate(page, page.evaluate(advance, START_TIMERS_MS)))
        stuckSince = Date.now() - 150;
      else if (watch.isQuietSince(stuckSince, GIVE_UP_MS * (watch.errors.length > 0 ? 0.5 : 2)))
        return;
      continue;
    }
    const mayRequest = Date.now() - start < REQUESTS_MS;
    if (mayRequest && !watch.isQuietSince(0, 10)) continue;
    stuckSince = Date.now();
    timerLimit ??= ((await tryEvaluate(page, page.evaluate(elapsed))) ?? 0) + LATE_CONTENT_MS;
    if (await tryEvaluate(page, page.evaluate(advance, timerLimit))) continue;

    const checkStart = Date.now();
    await sleep(quietMs);
    await tryEvaluate(page, page.evaluate(END_ANIMATIONS));
    await tryEvaluate(page, page.evaluate(paint));
    if (!mayRequest || watch.isQuietSince(0, Date.now() - checkStart)) return;
    // The responses to these requests may start more timers.
    timerLimit = Math.min(timerLimit + LATE_CONTENT_MS, 3 * LATE_CONTENT_MS + START_TIMERS_MS);
  }
}
