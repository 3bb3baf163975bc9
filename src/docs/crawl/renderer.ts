import { setTimeout as sleep } from 'node:timers/promises';
import type { Browser, BrowserContext, Page, Route } from 'playwright-core';
import { findBrowser, launchBrowser } from '../../system/browser.js';
import { messageOf } from '../../system/errors.js';
import { parseUrl, TransientError } from '../url.js';
import type { RawPage } from '../extract/page.js';
import type { Download, PoliteFetcher } from '../net/polite-fetcher.js';

const NEEDED = new Set(['script', 'fetch', 'xhr']);
const MAX_RESOURCE_BYTES = 15_000_000;
const MAX_KEPT_BYTES = 60_000_000;
const MAX_REQUESTS_PER_PAGE = 200;
const MAX_CHARACTERS = 4_000_000;
const QUIET_MS = 400;
const EMPTY_MS = 4000;
const PAGE_MS = 45_000;
const MAX_NAVIGATIONS = 3;

export interface Rendering extends RawPage {
  /**
   * The transient errors of the page's scripts and data, from the site itself and from other hosts.
   */
  fault?: string;
  thirdPartyFault?: string;
}

/**
 * Renders a client-side page in a browser. The browser is offline, and `PoliteFetcher` answers each
 * of its requests, so the rules on private hosts, robots.txt and request rate apply there too.
 */
export class Renderer {
  private browser: Promise<Browser> | undefined;
  private readonly resources = new Map<string, Promise<Download>>();
  private keptBytes = 0;

  constructor(
    private readonly fetcher: PoliteFetcher,
    private readonly browserPath?: string,
  ) {}

  private resource(href: string): Promise<Download> {
    const known = this.resources.get(href);
    if (known) return known;
    const fetchRequest = { maxBytes: MAX_RESOURCE_BYTES, headers: { accept: '*/*' } };
    const download = this.fetcher.get(parseUrl(href), fetchRequest).then((found) => {
      this.keptBytes += found.body.length;
      if (this.keptBytes > MAX_KEPT_BYTES) this.resources.delete(href);
      return found;
    });
    this.resources.set(href, download);
    return download;
  }

  private async fill(
    context: BrowserContext,
    shell: RawPage,
    usesOtherHosts: boolean,
  ): Promise<Rendering> {
    const faults: Pick<Rendering, 'fault' | 'thirdPartyFault'> = {};
    let navigations = 0;
    const page: Page = await context.newPage();
    let [requests, pending, lastActivity] = [0, 0, Date.now()];
    const answer = async (route: Route): Promise<void> => {
      const request = route.request();
      const isOwn = new URL(request.url()).origin === shell.url.origin;
      const isNavigation = request.isNavigationRequest();
      if (isNavigation && navigations++ === 0)
        return route.fulfill({ body: shell.body, contentType: shell.contentType || 'text/html' });
      // Some apps' 404.html hands the route over to their index.html.
      const isRouteHandoff =
        isOwn && navigations <= MAX_NAVIGATIONS && request.frame() === page.mainFrame();
      if (isNavigation && !isRouteHandoff) return route.fulfill({ status: 204 });
      const isWanted =
        (isNavigation || NEEDED.has(request.resourceType())) &&
        request.method() === 'GET' &&
        (isOwn || usesOtherHosts);
      if (!isWanted || requests++ > MAX_REQUESTS_PER_PAGE) return route.abort();
      try {
        const { body, contentType } = await this.resource(request.url());
        await route.fulfill({ body, contentType, headers: { 'access-control-allow-origin': '*' } });
      } catch (error) {
        if (error instanceof TransientError)
          faults[isOwn ? 'fault' : 'thirdPartyFault'] =
            `it needs ${request.url()}, and ${error.message}`;
        // An aborted navigation would leave the browser's own error page.
        await (isNavigation ? route.fulfill({ status: 204 }) : route.abort());
      }
    };
    await context.route(/./, async (route) => {
      pending++;
      await answer(route)
        .catch(() => route.abort())
        .catch(() => undefined);
      [pending, lastActivity] = [pending - 1, Date.now()];
    });
    await context.routeWebSocket(/./, (socket) => socket.close());
    // WebRTC and WebTransport would bypass request interception.
    await context.addInitScript(
      'delete window.RTCPeerConnection; delete window.webkitRTCPeerConnection; delete window.WebTransport;',
    );

    await page.goto(shell.url.href, { waitUntil: 'commit' });
    for (
      let length = -1;
      pending > 0 || Date.now() - lastActivity < (length < 100 ? EMPTY_MS : QUIET_MS);
      await sleep(80)
    ) {
      const now = await page
        .evaluate(() => document.body?.innerText.length ?? 0)
        .catch((error: unknown) => {
          // A navigation ends the evaluation too.
          if (page.isClosed()) throw error;
          return 0;
        });
      if (now !== length) [length, lastActivity] = [now, Date.now()];
    }
    const html = (await page.content()).slice(0, MAX_CHARACTERS);
    return {
      url: parseUrl(page.url()),
      contentType: 'text/html; charset=utf-8',
      body: Buffer.from(html),
      ...faults,
    };
  }

  async render(shell: RawPage, usesOtherHosts: boolean): Promise<Rendering> {
    const { signal } = this.fetcher;
    try {
      this.browser ??= findBrowser(this.browserPath).then(launchBrowser);
      const context = await (
        await this.browser
      ).newContext({ offline: true, serviceWorkers: 'block', acceptDownloads: false });
      // Closing ends whatever waits on the page, even where its script never yields.
      const close = (): void => void context.close().catch(() => undefined);
      const limit = setTimeout(close, PAGE_MS);
      signal.addEventListener('abort', close);
      try {
        signal.throwIfAborted();
        return await this.fill(context, shell, usesOtherHosts);
      } finally {
        clearTimeout(limit);
        signal.removeEventListener('abort', close);
        close();
      }
    } catch (error) {
      signal.throwIfAborted();
      throw new TransientError(
        `a browser could not fill it: ${messageOf(error).split('\n')[0]}`,
        false,
      );
    }
  }

  async close(): Promise<void> {
    await this.browser?.then((browser) => browser.close()).catch(() => undefined);
  }
}
