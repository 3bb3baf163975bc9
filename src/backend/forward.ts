import type { Dispatcher } from 'undici';
import { isLoopback } from './hosts.js';

const REQUEST_MS = 10_000;
const MAX_BODY_BYTES = 20e6;
// The app's origin is one of ours, which no back end knows. The rest belongs to one connection.
const UNSENT =
  /^(host|origin|referer|connection|content-length|accept-encoding|keep-alive|upgrade|transfer-encoding|if-.*|sec-.*)$/;
const UNKEPT =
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

/** The proof's origin has no TLS, and is not the back end's host. */
function forProofOrigin(cookie: string): string {
  const [pair, ...attributes] = cookie.split(';');
  return [pair, ...attributes.filter((part) => !/^\s*(domain|secure|samesite)\b/i.test(part))].join(
    ';',
  );
}

/** One exchange with a back end, with no redirect followed. Undefined where it gives no answer. */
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
      headers: Object.entries(headers).filter(([name]) => !UNSENT.test(name)),
      redirect: 'manual',
      signal: AbortSignal.timeout(REQUEST_MS),
    });
    const isEndless = response.headers.get('content-type')?.includes('text/event-stream');
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of ((!isEndless && response.body) || []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > MAX_BODY_BYTES) return undefined;
      chunks.push(chunk);
    }
    return {
      status: response.status,
      headers: [
        ...[...response.headers].filter(([name]) => !UNKEPT.test(name)),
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
