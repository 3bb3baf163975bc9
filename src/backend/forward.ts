import type { Dispatcher } from 'undici';
import { isLoopback } from './hosts.js';

const REQUEST_MS = 10_000;
const MAX_BODY_BYTES = 20e6;
// The back end does not know our temporary origin. The other headers apply to a single connection.
const DROPPED_REQUEST_HEADERS =
  /^(host|origin|referer|connection|content-length|accept-encoding|keep-alive|upgrade|transfer-encoding|if-.*|sec-.*)$/;
const DROPPED_RESPONSE_HEADERS =
  /^(connection|content-(length|encoding)|keep-alive|transfer-encoding|set-cookie|access-control-.*)$/;

export interface HttpRequest {
  method: string;
  url: URL;
  /** With names in lower case. */
  headers: Record<string, string>;
  body?: Buffer;
}

export interface Reply {
  status: number;
  headers: [name: string, value: string][];
  body: Buffer;
}

/** Drops the cookie attributes that would fail on the proof's origin, which is local and has no TLS. */
function forProofOrigin(cookie: string): string {
  const [pair, ...attributes] = cookie.split(';');
  return [pair, ...attributes.filter((part) => !/^\s*(domain|secure|samesite)\b/i.test(part))].join(
    ';',
  );
}

/**
 * Sends one request to a back end, without following redirects. Returns undefined if it does not
 * respond.
 */
export async function forward(
  { method, url, headers, body }: HttpRequest,
  isSecure: boolean,
): Promise<Reply | undefined> {
  const { Agent, EnvHttpProxyAgent, fetch } = await import('undici');
  const connect = { rejectUnauthorized: isSecure };
  const dispatcher: Dispatcher = isLoopback(url.hostname)
    ? new Agent({ connect })
    : new EnvHttpProxyAgent({ connect });
  try {
    const response = await fetch(url, {
      method,
      body,
      dispatcher,
      headers: Object.entries(headers).filter(([name]) => !DROPPED_REQUEST_HEADERS.test(name)),
      redirect: 'manual',
      signal: AbortSignal.timeout(REQUEST_MS),
    });
    const isEventStream = response.headers.get('content-type')?.includes('text/event-stream');
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of ((!isEventStream && response.body) ||
      []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > MAX_BODY_BYTES) return undefined;
      chunks.push(chunk);
    }
    return {
      status: response.status,
      headers: [
        ...[...response.headers].filter(([name]) => !DROPPED_RESPONSE_HEADERS.test(name)),
        ...response.headers
          .getSetCookie()
          .map((cookie): [string, string] => ['set-cookie', forProofOrigin(cookie)]),
      ],
      body: Buffer.concat(chunks),
    };
  } catch {
    return undefined;
  } finally {
    await dispatcher.destroy();
  }
}
