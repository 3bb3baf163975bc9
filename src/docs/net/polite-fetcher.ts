import { isUtf8 } from 'node:buffer';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../../settings/settings.js';
import { HttpError, parseUrl, TransientError, PrivateHostError, UnreadPageError } from '../url.js';
import type { RawPage } from '../extract/page.js';
import { Connection, type HttpResponse, type RequestOptions } from './request.js';
import { parseRobots, type Robots } from './robots.js';

const MAX_REDIRECTS = 5;
const MAX_PAGE_BYTES = 4_000_000;
const MAX_ROBOTS_BYTES = 512_000;
const FIRST_BACKOFF_MS = 500;
const MAX_WAIT_MS = 120_000;
const MAX_GAP_MS = 5000;

export interface CrawlPolicy extends Pick<
  Settings,
  'delay' | 'requestTimeout' | 'retries' | 'userAgent'
> {
  allowPrivateHosts: boolean;
}

export interface Download extends RawPage {
  /** The copy that the caller has is current, and the body is empty. */
  isUnchanged: boolean;
  /** The body came with a 404, which only `mayBeAppRoute` lets through. */
  isNotFound: boolean;
  headers: Headers;
}

export interface FetchRequest extends Partial<RequestOptions> {
  /** Known permanent redirects are followed without a request, and new ones are added here. */
  moved?: Record<string, string>;
  /** The reason not to follow a redirect to this URL, if there is one. */
  whyExcluded?: (url: URL) => string | undefined;
}

function retryAfterMs(value: string | null): number {
  const wait = /^\s*\d+\s*$/.test(value ?? '')
    ? Number(value) * 1000
    : Date.parse(value ?? '') - Date.now();
  return wait > 0 ? wait : 0;
}

/** Headers arrive as Latin-1, while servers write raw UTF-8 in Location, as browsers read it. */
function decodeLocation(value: string): string {
  const bytes = Buffer.from(value, 'latin1');
  return bytes.toString('latin1') === value && isUtf8(bytes) ? bytes.toString() : value;
}

/** Spaces the requests to one host. */
class RateLimiter {
  private last = -Infinity;
  private heldUntil = 0;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(public gapMs: number) {}

  hold(ms: number): void {
    this.heldUntil = Math.max(this.heldUntil, performance.now() + ms);
  }

  turn(signal: AbortSignal): Promise<void> {
    const left = (): number => Math.max(this.last + this.gapMs, this.heldUntil) - performance.now();
    const mine = this.queue.then(async () => {
      while (left() > 0)
        await sleep(Math.min(Math.ceil(left()), MAX_WAIT_MS), undefined, { signal });
      this.last = performance.now();
    });
    this.queue = mine.catch(() => undefined);
    return mine;
  }
}

/**
 * Fetches within robots.txt and the rate limits. One instance serves all libraries of a command.
 */
export class PoliteFetcher {
  private readonly connection: Connection;
  private readonly limiters = new Map<string, RateLimiter>();
  private readonly rules = new Map<string, Promise<Robots>>();

  constructor(
    private readonly policy: CrawlPolicy,
    readonly signal: AbortSignal,
  ) {
    this.connection = new Connection(policy.allowPrivateHosts, policy.userAgent);
    setMaxListeners(0, signal);
  }

  private limiterOf({ host }: URL): RateLimiter {
    const limiter = this.limiters.get(host) ?? new RateLimiter(this.policy.delay);
    this.limiters.set(host, limiter);
    return limiter;
  }

  private async requestWithRetries(url: URL, options: RequestOptions): Promise<HttpResponse> {
    const { requestTimeout, retries } = this.policy;
    const limiter = this.limiterOf(url);
    for (let attempt = 0; ; attempt++) {
      let asked = 0;
      try {
        await limiter.turn(this.signal);
        const answer = await this.connection.ask(url, options, requestTimeout, this.signal);
        const { status, headers } = answer;
        if (status !== 429 && status < 500) return answer;
        if (status === 429)
          limiter.gapMs = Math.max(limiter.gapMs, Math.min(limiter.gapMs * 1.5 + 10, MAX_GAP_MS));
        asked = retryAfterMs(headers.get('retry-after'));
        const isTooLong = asked > MAX_WAIT_MS;
        if (!isTooLong) limiter.hold(asked);
        const pause = isTooLong ? `, and asks for a pause of ${Math.round(asked / 1000)} s` : '';
        throw new TransientError(`the site answered HTTP ${status}${pause}`, !isTooLong);
      } catch (error) {
        if (!(error instanceof TransientError && error.isRetryable) || attempt >= retries)
          throw error;
        if (asked === 0)
          await sleep(FIRST_BACKOFF_MS * 2 ** attempt, undefined, { signal: this.signal });
      }
    }
  }

  private async follow(
    start: URL,
    fetchRequest: FetchRequest,
    obeysRobots: boolean,
  ): Promise<Download> {
    const { moved = {}, whyExcluded, maxBytes = MAX_PAGE_BYTES } = fetchRequest;
    let url = start;
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const refusal = hop > 0 ? whyExcluded?.(url) : undefined;
      if (refusal) throw new UnreadPageError(`it redirects to ${url.href}, and ${refusal}`);
      const known = moved[url.href];
      if (known !== undefined) {
        url = parseUrl(known);
        continue;
      }
      if (obeysRobots && !(await this.robots(url)).allows(url))
        throw new UnreadPageError('robots.txt disallows it');
      const { status, headers, body } = await this.requestWithRetries(url, {
        ...fetchRequest,
        maxBytes,
      });
      const isNotFound = status === 404 && body.length > 0;
      if (status < 300 || status === 304 || isNotFound) {
        return {
          url,
          contentType: headers.get('content-type') ?? '',
          body,
          headers,
          isUnchanged: status === 304,
          isNotFound,
        };
      }
      const location = status < 400 ? headers.get('location') : null;
      if (location === null) throw new HttpError(status);
      const next = parseUrl(decodeLocation(location), url);
      if (status === 301 || status === 308) moved[url.href] = next.href;
      url = next;
    }
    // The loop may come from a remembered redirect that the site has since reversed.
    delete moved[start.href];
    throw new UnreadPageError(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  private async readRobots(url: URL): Promise<Robots> {
    try {
      const fetchRequest = { maxBytes: MAX_ROBOTS_BYTES, mayCut: true };
      const { body } = await this.follow(new URL('/robots.txt', url), fetchRequest, false);
      const robots = parseRobots(url.origin, body);
      const limiter = this.limiterOf(url);
      limiter.gapMs = Math.max(limiter.gapMs, robots.delayMs);
      return robots;
    } catch (error) {
      // By RFC 9309, a robots.txt that is not there allows all, and one that fails allows nothing.
      if (error instanceof TransientError)
        throw new TransientError(
          `${error.message} for robots.txt, so nothing may be read`,
          false,
          error.code,
        );
      if (error instanceof PrivateHostError || !(error instanceof UnreadPageError)) throw error;
      return parseRobots(url.origin, Buffer.alloc(0));
    }
  }

  robots(url: URL): Promise<Robots> {
    const rules = this.rules.get(url.origin) ?? this.readRobots(url);
    this.rules.set(url.origin, rules);
    return rules;
  }

  /** Throws `UnreadPageError` with the reason, or the signal's own error. */
  get(url: URL, fetchRequest: FetchRequest = {}): Promise<Download> {
    return this.follow(url, fetchRequest, true);
  }

  /** Fetches a file that the site may not have. Only a transient error is thrown. */
  async find(url: URL, fetchRequest: FetchRequest = {}): Promise<Download | undefined> {
    try {
      return await this.get(url, fetchRequest);
    } catch (error) {
      if (error instanceof UnreadPageError && !(error instanceof TransientError)) return undefined;
      throw error;
    }
  }

  close(): void {
    this.connection.close();
  }
}
