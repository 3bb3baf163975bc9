import { randomUUID } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { CDPSession, Page } from 'playwright-core';
import type { Backend } from '../backend/backend.js';
import { routeRequest } from '../backend/gateway.js';
import { stateAt } from '../backend/storage-state.js';
import type { SharedBrowser } from '../system/browser.js';
import { PageWatch } from '../verify/page-watch.js';
import { watchInjector } from './in-page/angular.js';
import { fixEnvironment, type Environment } from './in-page/environment.js';

export type Conditions = Pick<Environment, 'now' | 'seed' | 'isMirrored'>;

interface PausedRequest {
  requestId: string;
  resourceType: string;
  request: {
    url: string;
    method: string;
    headers: Record<string, string>;
    postDataEntries?: { bytes?: string }[];
  };
}

/**
 * A browser tab with its own profile. It opens pages one after another, each as a first visit. It
 * intercepts requests through the DevTools protocol, because Playwright's routing disables the
 * cache.
 */
export class Tab {
  /** Whether its requests may reach the back end while responses are being recorded. */
  mayForward: boolean = true;
  private origin: string = '';
  private script: string | undefined;
  private watch: PageWatch | undefined;

  private constructor(
    readonly page: Page,
    private readonly session: CDPSession,
    private readonly backend: Backend,
    private readonly blocked: Set<string>,
  ) {}

  /** The origins of blocked requests are added to `blocked`. */
  static async open(browser: SharedBrowser, backend: Backend, blocked: Set<string>): Promise<Tab> {
    const page = await browser.newPage();
    const context = page.context();
    await context.routeWebSocket(/./, (socket) => {
      blocked.add(new URL(socket.url()).origin);
      return socket.close();
    });
    context.on('page', (popup) => void popup.close().catch(() => undefined));
    const session = await context.newCDPSession(page);
    const tab = new Tab(page, session, backend, blocked);
    session.on(
      'Fetch.requestPaused',
      (paused) => void tab.handleRequest(paused).catch(() => undefined),
    );
    await Promise.all([session.send('Fetch.enable'), session.send('Page.enable')]);
    return tab;
  }

  private async handleRequest({
    requestId,
    resourceType,
    request,
  }: PausedRequest): Promise<unknown> {
    const url = new URL(request.url);
    const parts = request.postDataEntries?.map(({ bytes = '' }) => Buffer.from(bytes, 'base64'));
    const pageRequest = {
      url,
      method: request.method,
      headers: Object.fromEntries(
        Object.entries(request.headers).map(([name, value]) => [name.toLowerCase(), value]),
      ),
      body: parts && Buffer.concat(parts),
      resourceType: resourceType.toLowerCase(),
    };
    const decision = await routeRequest(pageRequest, this.origin, this.backend, this.mayForward);
    if (decision.action === 'serve')
      return this.session.send('Fetch.continueRequest', { requestId });
    if (decision.isBlocked) this.blocked.add(url.origin);
    if (decision.action === 'fail')
      return this.session.send('Fetch.failRequest', { requestId, errorReason: 'BlockedByClient' });
    const { status, headers, body } = decision.reply;
    return this.session.send('Fetch.fulfillRequest', {
      requestId,
      responseCode: status,
      responsePhrase: String(status),
      responseHeaders: headers.map(([name, value]) => ({ name, value })),
      body: body.toString('base64'),
    });
  }

  private async resetProfile(conditions: Conditions): Promise<void> {
    const { page, session, origin, script } = this;
    const { user } = this.backend.settings;
    const environment: Environment = {
      ...conditions,
      visit: randomUUID(),
      localStorage: user?.localStorage ?? [],
    };
    const source = `(${String(fixEnvironment)})(${JSON.stringify(environment)}); (${String(watchInjector)})();`;
    const [{ identifier }] = await Promise.all([
      session.send('Page.addScriptToEvaluateOnNewDocument', { source }),
      script && session.send('Page.removeScriptToEvaluateOnNewDocument', { identifier: script }),
      session.send('Storage.clearDataForOrigin', { origin, storageTypes: 'cookies,indexeddb' }),
    ]);
    this.script = identifier;
    if (user?.indexedDB.length) await page.context().setStorageState(stateAt(origin, user));
    else if (user?.ownCookies.length)
      await page.context().addCookies(stateAt(origin, user).cookies);
  }

  /** Returns as soon as the new document starts loading. */
  async goTo(url: string, conditions: Conditions): Promise<PageWatch> {
    const { page } = this;
    this.watch?.stop();
    this.mayForward = false;
    // A URL that differs only after the # would not load the page again.
    if (url.includes('#') || this.backend.settings.user?.indexedDB.length)
      await page.goto('about:blank');
    this.origin = new URL(url).origin;
    await this.resetProfile(conditions);
    // Start watching only once the previous page is gone, because it may report errors while it
    // unloads.
    const watching = new Promise<PageWatch>((resolve) =>
      page.once('framenavigated', () => {
        this.mayForward = true;
        resolve(new PageWatch(page, this.origin, (text) => this.backend.privateText.mask(text)));
      }),
    );
    const response = await page.goto(url, { waitUntil: 'commit', timeout: 0 });
    this.watch = await watching;
    if (response && response.status() >= 400)
      this.watch.errors.push(`The page is answered with ${response.status()}`);
    return this.watch;
  }

  async screenshot(path: string): Promise<void> {
    const { data } = await this.session.send('Page.captureScreenshot', { optimizeForSpeed: true });
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, data, 'base64');
  }

  /** Closing rejects every pending call, even if the page's script never yields. */
  async close(): Promise<void> {
    await this.page
      .context()
      .close()
      .catch(() => undefined);
  }
}
