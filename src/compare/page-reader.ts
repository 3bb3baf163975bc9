import { availableParallelism } from 'node:os';
import type { Backend } from '../backend/backend.js';
import type { SharedBrowser } from '../system/browser.js';
import { hasStarted } from '../verify/in-page.js';
import { READ_ITEMS } from './in-page/items.js';
import { routeOf, urlOf, type AppUrl } from './routes.js';
import { waitForPage } from './wait-for-page.js';
import type { Item, PageSnapshot } from './snapshot.js';
import { Tab, type Conditions } from './tab.js';

const PAGE_MS = 60_000;
const EXTRA_WAIT_MS = 400;

export interface SnapshotRequest {
  app: AppUrl;
  route: string;
  /** Above 0, the page gets a different time and different random numbers. */
  variation?: number;
  /** Waits longer for the page to settle. It is the default for a variation. */
  waitsLonger?: boolean;
  screenshot?: string;
  /** Runs on the settled page. Requests made during it do not reach the back end. */
  inspect?: (tab: Tab, snapshot: PageSnapshot) => Promise<void>;
}

/** Takes snapshots of pages in parallel, in tabs that are reused for the whole run. */
export class PageReader {
  /** The remote origins to which requests were blocked. */
  readonly blocked = new Set<string>();
  private readonly start: number = Date.now();
  private readonly idle: Tab[] = [];
  private readonly waiting: (() => void)[] = [];
  private freeSlots: number = Math.min(availableParallelism() + 1, 6);

  constructor(
    private readonly browser: SharedBrowser,
    private readonly backend: Backend,
    private readonly signal?: AbortSignal,
  ) {}

  private conditions(variation: number): Conditions {
    return {
      // The offset changes the seconds and the minutes, but is too small to expire a token.
      now: this.start + variation * 67_000,
      seed: 20_240_229 * (variation < 2 ? 1 : variation),
      isMirrored: variation === 1,
    };
  }

  private async takeSnapshot(tab: Tab, request: SnapshotRequest): Promise<PageSnapshot> {
    const { app, route, variation = 0, waitsLonger = variation > 0, screenshot, inspect } = request;
    const { page } = tab;
    const watch = await tab.goTo(urlOf(route, app), this.conditions(variation));
    await waitForPage(page, watch, waitsLonger ? EXTRA_WAIT_MS : 0);
    const [json, started] = await Promise.all([
      page.evaluate<string>(READ_ITEMS),
      page.evaluate(hasStarted),
    ]);
    const { origin, host } = new URL(app.url);
    const { items, links } = JSON.parse(
      json.replaceAll(origin, 'http://app').replaceAll(host, 'app'),
    ) as {
      items: Item[];
      links: string[];
    };
    if (screenshot) await tab.screenshot(screenshot);
    const snapshot: PageSnapshot = {
      route: routeOf(page.url(), app) ?? new URL(page.url()).pathname,
      hasStarted: started,
      items,
      links: links.flatMap((link) => routeOf(link.replace('http://app', origin), app) ?? []),
      errors: [...watch.errors],
      thrown: [...watch.thrown],
      hasFailedRequest: watch.hasFailedRequest,
    };
    tab.mayForward = false;
    await inspect?.(tab, snapshot);
    return snapshot;
  }

  private async inTab(request: SnapshotRequest): Promise<PageSnapshot> {
    const tab = this.idle.pop() ?? (await Tab.open(this.browser, this.backend, this.blocked));
    const close = (): void => void tab.close();
    const limit = setTimeout(close, PAGE_MS);
    this.signal?.addEventListener('abort', close);
    try {
      this.signal?.throwIfAborted();
      const snapshot = await this.takeSnapshot(tab, request);
      this.idle.push(tab);
      return snapshot;
    } catch {
      await tab.close();
      this.signal?.throwIfAborted();
      const errors = ['The page stopped answering.'];
      const nothing = { hasStarted: false, items: [], links: [], hasFailedRequest: false };
      return { ...nothing, route: request.route, errors, thrown: errors };
    } finally {
      clearTimeout(limit);
      this.signal?.removeEventListener('abort', close);
    }
  }

  async read(request: SnapshotRequest): Promise<PageSnapshot> {
    if (this.freeSlots > 0) this.freeSlots--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      this.signal?.throwIfAborted();
      return await this.inTab(request);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.freeSlots++;
    }
  }

  /** Blanks the tabs, so that their animations and scripts take no CPU from a build. */
  async rest(): Promise<void> {
    await Promise.allSettled(this.idle.map(({ page }) => page.goto('about:blank')));
  }
}
