import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import type { PageWatch } from '../verify/page-watch.js';
import { isReady, type PageGlobals } from './in-page/angular.js';
import { END_ANIMATIONS } from './in-page/items.js';

/** Content that a timer brings within this time counts as part of the page. */
const LATE_CONTENT_MS = 5000;
const START_TIMERS_MS = 15_000;
const REQUESTS_MS = 12_000;
const LONGEST_MS = 25_000;
const GIVE_UP_MS = 2000;

/** A page that is between two documents cannot be asked; it is asked again. */
async function ask<T>(page: Page, question: Promise<T>): Promise<T | undefined> {
  return question.catch((error: unknown) => {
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
 * Waits until the app has started, its router has arrived, its requests are answered and its
 * timers have run. `quietMs` allows for work that gives no sign, such as a worker's.
 */
export async function settle(page: Page, watch: PageWatch, quietMs: number): Promise<void> {
  const start = Date.now();
  const requestsEnd = async (quiet: number): Promise<void> => {
    while (!watch.isQuietSince(0, quiet) && Date.now() - start < REQUESTS_MS) await sleep(5);
  };
  let horizon: number | undefined;
  let stuckSince = Date.now();
  await page.waitForLoadState('domcontentloaded', { timeout: LONGEST_MS }).catch(() => undefined);
  while (Date.now() - start < LONGEST_MS) {
    await requestsEnd(10);
    if (!(await ask(page, page.evaluate(isReady)))) {
      horizon = undefined;
      // A script may be compiling, or an initializer or a resolver waits for a timer.
      await sleep(15);
      if (!watch.isQuietSince(stuckSince, 200)) continue;
      if (await ask(page, page.evaluate(advance, START_TIMERS_MS))) stuckSince = Date.now() - 150;
      else if (watch.isQuietSince(stuckSince, GIVE_UP_MS * (watch.errors.length > 0 ? 0.5 : 2)))
        return;
      continue;
    }
    const mayRequest = Date.now() - start < REQUESTS_MS;
    if (mayRequest && !watch.isQuietSince(0, 10)) continue;
    stuckSince = Date.now();
    horizon ??= ((await ask(page, page.evaluate(elapsed))) ?? 0) + LATE_CONTENT_MS;
    if (await ask(page, page.evaluate(advance, horizon))) continue;

    const lastLook = Date.now();
    await sleep(quietMs);
    await ask(page, page.evaluate(END_ANIMATIONS));
    await ask(page, page.evaluate(paint));
    if (!mayRequest || watch.isQuietSince(0, Date.now() - lastLook)) return;
    // What these requests bring may set timers of its own.
    horizon = Math.min(horizon + LATE_CONTENT_MS, 3 * LATE_CONTENT_MS + START_TIMERS_MS);
  }
}
