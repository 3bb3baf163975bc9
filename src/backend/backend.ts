import { forward, type HttpRequest, type Reply } from './forward.js';
import { isLoopback } from './hosts.js';
import { PrivateText } from './private-text.js';
import type { ProxyRule } from './proxy-config.js';
import { isCookieFor, type StorageState } from './storage-state.js';

const MAX_RECORDED_BYTES = 100e6;
// A page may query with POST while it loads. Methods that change or delete data are never
// forwarded.
const FORWARDED_METHODS = ['GET', 'HEAD', 'POST'];
const UNAUTHORIZED: Reply = { status: 401, headers: [], body: Buffer.alloc(0) };

export interface BackendSettings {
  proxy?: readonly ProxyRule[];
  /** The remote hosts that the user has allowed. */
  allowedHosts?: readonly string[];
  user?: StorageState;
}

interface Exchange {
  /** The query and the body. */
  detail: string;
  wasAuthorized: boolean;
  reply: Promise<Reply | undefined>;
}

function countSharedWords(a: string, b: string): number {
  const words = new Set(a.split(/\W+/));
  return b.split(/\W+/).filter((word) => words.has(word)).length;
}

/**
 * The app's back end. Its responses are recorded during the baseline, and replayed from memory
 * after that.
 */
export class Backend {
  isRecording: boolean = false;
  readonly privateText: PrivateText = new PrivateText();
  /** Remote hosts that a page requested data from, but that the user has not allowed. */
  readonly refusedHosts = new Set<string>();
  /** Origins that did not respond. */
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

  /**
   * Returns undefined if there is no response. With `mayForward: false`, only recorded responses
   * are used.
   */
  async respond(
    request: HttpRequest,
    appOrigin: string,
    mayForward: boolean,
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
    if (this.isRecording && mayForward) {
      const reply = this.forwardRequest(request, appOrigin);
      this.exchanges.set(key, [...known, { detail, wasAuthorized: isAuthorized, reply }]);
      return reply;
    }
    // A timestamp or a random number makes a request differ from the recorded one, so take the
    // closest.
    const [nearest] = (same.length > 0 ? same : known).toSorted(
      (a, b) => countSharedWords(detail, b.detail) - countSharedWords(detail, a.detail),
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

  private async forwardRequest(
    request: HttpRequest,
    appOrigin: string,
  ): Promise<Reply | undefined> {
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
