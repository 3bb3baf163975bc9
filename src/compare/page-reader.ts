import { availableParallelism } from 'node:os';
import type { Browser } from 'playwright-core';
import type { Backend } from '../backend/backend.js';
import { hasStarted } from '../verify/in-page.js';
import { READ_ITEMS } from './in-page/items.js';
import { routeOf, urlOf, type AppAddress } from './routes.js';
import { settle } from './settle.js';
import type { Item, PageSnapshot } from './snapshot.js';
import { Tab, type Conditions } from './tab.js';

const PAGE_MS = 60_000;
const PATIENT_MS = 400;

export interface Look {
  app: AppAddress;
  route: string;
  /** From 1 on, the page gets another time and other random numbers. */
  variation?: number;
  /** Gives the page longer to settle. Any variation does so too. */
  isPatient?: boolean;
  screenshot?: string;
  /** What else to ask of the settled page. Its requests no longer reach the back end. */
  inspect?: (tab: Tab, snapshot: PageSnapshot) => Promise<void>;
}

/** Takes snapshots of pages, several at once, in tabs that serve the whole run. */
export class PageReader {
  /** The outside origins that pages asked for in vain. */
  readonly blocked = new Set<string>();
  private readonly start: number = Date.now();
  private readonly idle: Tab[] = [];
  private readonly waiting: (() => void)[] = [];
  private freeSlots: number = Math.min(availableParallelism() + 1, 6);

  constructor(
    private readonly browser: Promise<Browser>,
    private readonly backend: Backend,
    private readonly signal?: AbortSignal,
  ) {}

  private conditions(variation: number): Conditions {
    return {
      // Far enough for the seconds and the minutes to differ, and too near for a token to expire.
      now: this.start + variation * 67_000,
      seed: 20_240_229 * (variation < 2 ? 1 : variation),
      isMirrored: variation === 1,
    };
  }

  private async look(tab: Tab, look: Look): Promise<PageSnapshot> {
    const { app, route, variation = 0, isPatient = variation > 0, screenshot, inspect } = look;
    const { page } = tab;
    const watch = await tab.goTo(urlOf(route, app), this.conditions(variation));
    await settle(page, watch, isPatient ? PATIENT_MS : 0);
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
    tab.mayAsk = false;
    await inspect?.(tab, snapshot);
    return snapshot;
  }

  private async inTab(look: Look): Promise<PageSnapshot> {
    const tab = this.idle.pop() ?? (await Tab.open(await this.browser, this.backend, this.blocked));
    const close = (): void => void tab.close();
    const limit = setTimeout(close, PAGE_MS);
    this.signal?.addEventListener('abort', close);
    try {
      this.signal?.throwIfAborted();
      const snapshot = await this.look(tab, look);
      this.idle.push(tab);
      return snapshot;
    } catch {
      await tab.close();
      this.signal?.throwIfAborted();
      const errors = ['The page stopped answering.'];
      const nothing = { hasStarted: false, items: [], links: [], hasFailedRequest: false };
      return { ...nothing, route: look.route, errors, thrown: errors };
    } finally {
      clearTimeout(limit);
      this.signal?.removeEventListener('abort', close);
    }
  }

  async read(look: Look): Promise<PageSnapshot> {
    if (this.freeSlots > 0) this.freeSlots--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      this.signal?.throwIfAborted();
      return await this.inTab(look);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.freeSlots++;
    }
  }

  /** Empties the tabs, so that no page's animation or script takes time from a build. */
  async rest(): Promise<void> {
    await Promise.allSettled(this.idle.map(({ page }) => page.goto('about:blank')));
  }
}
