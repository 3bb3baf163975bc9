import { EnvHttpProxyAgent, fetch, type Dispatcher, type Response } from 'undici';
import { messageOf } from '../../system/errors.js';
import { assertPublic, TransientError, publicLookup, UnreadPageError } from '../url.js';
import { proxiesIn } from './proxy.js';

const ACCEPT = 'text/markdown, text/html;q=0.9, text/plain;q=0.8, */*;q=0.1';

export interface HttpResponse {
  status: number;
  headers: Headers;
  body: Buffer;
}

export interface RequestOptions {
  headers?: Record<string, string>;
  maxBytes: number;
  /** A body over the limit is truncated instead of refused. */
  mayCut?: boolean;
  /** An app on a static host answers its routes with its 404.html, so that body is wanted too. */
  mayBeAppRoute?: boolean;
}

export function tooLarge(maxBytes: number): UnreadPageError {
  return new UnreadPageError(`it is larger than ${maxBytes / 1e6} MB`);
}

/** The limit counts what comes out of decompression. */
async function readBody(response: Response, { maxBytes, mayCut }: RequestOptions): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size <= maxBytes) continue;
    if (mayCut) break;
    throw tooLarge(maxBytes);
  }
  return Buffer.concat(chunks).subarray(0, maxBytes);
}

function asUnread(error: unknown): UnreadPageError {
  if (error instanceof UnreadPageError) return error;
  if (error instanceof Error && error.cause instanceof Error) return asUnread(error.cause);
  const { code } = error as NodeJS.ErrnoException;
  const isTransient = /^(ECONNRESET|EPIPE|ETIMEDOUT|UND_ERR_(SOCKET|\w+_TIMEOUT))$/.test(
    code ?? '',
  );
  return new TransientError(
    `the site could not be reached (${code ?? messageOf(error)})`,
    isTransient,
    code,
  );
}

/** Sends single requests, and follows no redirect. */
export class Connection {
  private dispatcher: Dispatcher | undefined;

  constructor(
    private readonly allowPrivateHosts: boolean,
    private readonly userAgent: string,
  ) {}

  private async send(
    url: URL,
    options: RequestOptions,
    signal: AbortSignal,
  ): Promise<HttpResponse> {
    if (!this.allowPrivateHosts) await assertPublic(url);
    this.dispatcher ??= new EnvHttpProxyAgent({
      ...proxiesIn(process.env),
      connect: this.allowPrivateHosts ? {} : { lookup: publicLookup },
    });
    const headers = { 'user-agent': this.userAgent, accept: ACCEPT, ...options.headers };
    const response = await fetch(url, {
      dispatcher: this.dispatcher,
      signal,
      headers,
      redirect: 'manual',
    });
    const isWanted = response.ok || (response.status === 404 && options.mayBeAppRoute);
    if (!isWanted) await response.body?.cancel();
    const body = isWanted ? await readBody(response, options) : Buffer.alloc(0);
    return { status: response.status, headers: response.headers as unknown as Headers, body };
  }

  async ask(
    url: URL,
    options: RequestOptions,
    seconds: number,
    outer: AbortSignal,
  ): Promise<HttpResponse> {
    const limit = new AbortController();
    const abort = (): void => limit.abort();
    const timer = setTimeout(abort, seconds * 1000);
    outer.addEventListener('abort', abort);
    // A DNS query cannot be cancelled, so the time limit does not wait for one.
    const timedOut = new Promise<never>((_, reject) => {
      limit.signal.addEventListener('abort', () =>
        reject(new TransientError('the site did not answer in time', true)),
      );
    });
    try {
      outer.throwIfAborted();
      return await Promise.race([timedOut, this.send(url, options, limit.signal)]);
    } catch (error) {
      outer.throwIfAborted();
      throw asUnread(error);
    } finally {
      clearTimeout(timer);
      outer.removeEventListener('abort', abort);
    }
  }

  close(): void {
    void this.dispatcher?.destroy();
  }
}
