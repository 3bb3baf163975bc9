import { forward, type HttpRequest, type Reply } from './forward.js';
import { isLoopback } from './hosts.js';
import { PrivateText } from './private-text.js';
import type { ProxyRule } from './proxy-config.js';
import { isCookieFor, type StorageState } from './storage-state.js';

const MAX_RECORDED_BYTES = 100e6;
// Opening a page may query with POST. It has no business changing or deleting anything.
const FORWARDED_METHODS = ['GET', 'HEAD', 'POST'];
const UNAUTHORIZED: Reply = { status: 401, headers: [], body: Buffer.alloc(0) };

export interface BackendSettings {
  proxy?: readonly ProxyRule[];
  /** Hosts outside this machine that the user has consented to. */
  allowedHosts?: readonly string[];
  user?: StorageState;
}

interface Exchange {
  /** The query and the body. */
  detail: string;
  wasAuthorized: boolean;
  reply: Promise<Reply | undefined>;
}

function sharedWords(a: string, b: string): number {
  const words = new Set(a.split(/\W+/));
  return b.split(/\W+/).filter((word) => words.has(word)).length;
}

/** The app's back end: asked while the baseline is taken, and replayed from memory after that. */
export class Backend {
  isRecording: boolean = false;
  readonly privateText: PrivateText = new PrivateText();
  /** Outside hosts that a page asked for data, without consent. */
  readonly refusedHosts = new Set<string>();
  /** Origins that were asked and gave no answer. */
  readonly silentOrigins = new Set<string>();
  private readonly exchanges = new Map<string, Exchange[]>();
  private recordedBytes: number = 0;

  constructor(readonly settings: BackendSettings = {}) {
    const { cookies = [], localStorage = [] } = settings.user ?? {};
    for (const { value } of [...cookies, ...localStorage]) this.privateText.add(value);
  }

  proxyRuleFor({ pathname, search }: URL): ProxyRule | undefined {
    return this.settings.proxy?.find(({ matches }) => matches(pathname + search));
  }

  mayReach({ host, hostname }: URL): boolean {
    const { allowedHosts = [] } = this.settings;
    return isLoopback(hostname) || allowedHosts.includes(host) || allowedHosts.includes(hostname);
  }

  /** Undefined where there is no answer. `mayAsk: false` only replays. */
  async answer(
    request: HttpRequest,
    appOrigin: string,
    mayAsk: boolean,
  ): Promise<Reply | undefined> {
    const { method, url, headers, body } = request;
    // Each build is served on another port.
    const portable = (text: string): string =>
      text.replaceAll(appOrigin, '').replaceAll(encodeURIComponent(appOrigin), '');
    const key = `${method} ${portable(url.origin)}${url.pathname}`;
    const detail = portable(`${url.search} ${body?.toString('latin1') ?? ''}`);
    const known = this.exchanges.get(key) ?? [];
    const isAuthorized = 'authorization' in headers;
    const same = known.filter((exchange) => exchange.detail === detail);
    const exact = same.find(({ wasAuthorized }) => wasAuthorized === isAuthorized);
    if (exact) return exact.reply;
    if (this.isRecording && mayAsk) {
      const reply = this.ask(request, appOrigin);
      this.exchanges.set(key, [...known, { detail, wasAuthorized: isAuthorized, reply }]);
      return reply;
    }
    // A time or a random number in a request makes it differ from the recorded one.
    const [nearest] = (same.length > 0 ? same : known).toSorted(
      (a, b) => sharedWords(detail, b.detail) - sharedWords(detail, a.detail),
    );
    // A replay must not hide that the app has stopped sending its token.
    return nearest?.wasAuthorized && !isAuthorized ? UNAUTHORIZED : nearest?.reply;
  }

  private cookieHeader({ url, headers }: HttpRequest, isProxied: boolean): string {
    const { cookies = [], ownCookies = [] } = this.settings.user ?? {};
    const stored = (
      isProxied ? ownCookies : cookies.filter((one) => isCookieFor(one, url.hostname))
    )
      .filter(({ path }) => url.pathname.startsWith(path))
      .map(({ name, value }) => `${name}=${value}`);
    const pairs = [...stored, ...(headers.cookie?.split('; ') ?? [])];
    return [...new Map(pairs.map((pair) => [pair.split('=')[0], pair])).values()].join('; ');
  }

  private async ask(request: HttpRequest, appOrigin: string): Promise<Reply | undefined> {
    const rule = request.url.origin === appOrigin ? this.proxyRuleFor(request.url) : undefined;
    const path = request.url.pathname + request.url.search;
    const url = rule
      ? new URL(`${rule.target.href.replace(/\/$/, '')}/${rule.rewrite(path).replace(/^\//, '')}`)
      : request.url;
    if (!this.mayReach(url)) this.refusedHosts.add(url.host);
    if (!this.mayReach(url) || !FORWARDED_METHODS.includes(request.method)) return undefined;

    const cookie = this.cookieHeader(request, rule !== undefined);
    const headers = { ...request.headers, ...(cookie ? { cookie } : {}), ...rule?.headers };
    const reply = await forward({ ...request, url, headers }, rule?.isSecure ?? true);
    if (!reply) this.silentOrigins.add(url.origin);
    if (!reply || (this.recordedBytes += reply.body.length) > MAX_RECORDED_BYTES) return undefined;
    for (const [name, value] of reply.headers) {
      if (name === 'set-cookie') this.privateText.add(/=([^;]*)/.exec(value)?.[1] ?? '');
    }
    if (!reply.body.subarray(0, 1000).includes(0)) this.privateText.add(reply.body.toString());
    return reply;
  }
}
