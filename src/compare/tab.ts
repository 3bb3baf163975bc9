import { randomUUID } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Browser, CDPSession, Page } from 'playwright-core';
import type { Backend } from '../backend/backend.js';
import { routeRequest } from '../backend/gateway.js';
import { stateAt } from '../backend/storage-state.js';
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
 * A browser tab with a profile of its own, which opens one page after another, each as a first visit.
 * It speaks to the browser directly, since Playwright's routing would turn the cache off.
 */
export class Tab {
  /** Whether its requests may reach the back end, while that is being recorded. */
  mayAsk: boolean = true;
  private origin: string = '';
  private script: string | undefined;
  private watch: PageWatch | undefined;

  private constructor(
    readonly page: Page,
    private readonly session: CDPSession,
    private readonly backend: Backend,
    private readonly blocked: Set<string>,
  ) {}

  /** `blocked` gets the outside origins that its pages ask for in vain. */
  static async open(browser: Browser, backend: Backend, blocked: Set<string>): Promise<Tab> {
    const context = await browser.newContext({
      viewport: { width: 1200, height: 800 },
      serviceWorkers: 'block',
      acceptDownloads: false,
    });
    await context.routeWebSocket(/./, (socket) => {
      blocked.add(new URL(socket.url()).origin);
      return socket.close();
    });
    const page = await context.newPage();
    context.on('page', (popup) => void popup.close().catch(() => undefined));
    const session = await context.newCDPSession(page);
    const tab = new Tab(page, session, backend, blocked);
    session.on('Fetch.requestPaused', (paused) => void tab.answer(paused).catch(() => undefined));
    await Promise.all([session.send('Fetch.enable'), session.send('Page.enable')]);
    return tab;
  }

  private async answer({ requestId, resourceType, request }: PausedRequest): Promise<unknown> {
    const url = new URL(request.url);
    const parts = request.postDataEntries?.map(({ bytes = '' }) => Buffer.from(bytes, 'base64'));
    const asked = {
      url,
      method: request.method,
      headers: Object.fromEntries(
        Object.entries(request.headers).map(([name, value]) => [name.toLowerCase(), value]),
      ),
      body: parts && Buffer.concat(parts),
      resourceType: resourceType.toLowerCase(),
    };
    const decision = await routeRequest(asked, this.origin, this.backend, this.mayAsk);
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

  /** Returns once the document has begun. */
  async goTo(url: string, conditions: Conditions): Promise<PageWatch> {
    const { page } = this;
    this.watch?.stop();
    this.mayAsk = false;
    // A URL that differs only after the # would not load the page again.
    if (url.includes('#') || this.backend.settings.user?.indexedDB.length)
      await page.goto('about:blank');
    this.origin = new URL(url).origin;
    await this.resetProfile(conditions);
    // From the moment when the last page is gone, since it may still report errors as it goes.
    const watching = new Promise<PageWatch>((resolve) =>
      page.once('framenavigated', () => {
        this.mayAsk = true;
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

  /** Ends whatever waits on the page, even where its script never yields. */
  async close(): Promise<void> {
    await this.page
      .context()
      .close()
      .catch(() => undefined);
  }
}
