import { EnvHttpProxyAgent, fetch, type Dispatcher, type Response } from 'undici';
import { messageOf } from '../system/errors.js';
import { OWN_VERSION } from '../system/own-package.js';
import { assertPublic, parseAddress, publicLookup, UnreadPage } from './address.js';

const MOST_REDIRECTS = 5;
const MOST_BYTES = 4_000_000;
const HEADERS = {
  'user-agent': `fam-integrate/${OWN_VERSION} (documentation reader)`,
  accept: 'text/markdown, text/html;q=0.9, text/plain;q=0.8',
};

export interface Download {
  /** After redirects. */
  url: URL;
  contentType: string;
  body: Buffer;
}

export interface DownloadSettings {
  allowPrivateHosts: boolean;
  signal: AbortSignal;
}

/** The limit counts what comes out of decompression. */
async function readBody(response: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MOST_BYTES) throw new UnreadPage(`it is larger than ${MOST_BYTES / 1e6} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function follow(
  start: URL,
  dispatcher: Dispatcher,
  { allowPrivateHosts, signal }: DownloadSettings,
): Promise<Download> {
  let url = start;
  for (let hop = 0; hop <= MOST_REDIRECTS; hop++) {
    if (!allowPrivateHosts) await assertPublic(url);
    const response = await fetch(url, { dispatcher, signal, headers: HEADERS, redirect: 'manual' });
    const { status, headers } = response;
    if (response.ok) {
      return {
        url,
        contentType: headers.get('content-type') ?? '',
        body: await readBody(response),
      };
    }
    await response.body?.cancel();
    const location = status >= 300 && status < 400 ? headers.get('location') : null;
    if (location === null) throw new UnreadPage(`the site answered HTTP ${status}`);
    url = parseAddress(location, url);
  }
  throw new UnreadPage(`it redirects more than ${MOST_REDIRECTS} times`);
}

function asUnread(error: unknown): UnreadPage {
  if (error instanceof UnreadPage) return error;
  if (error instanceof Error && error.cause instanceof Error) return asUnread(error.cause);
  const code = (error as NodeJS.ErrnoException).code;
  return new UnreadPage(`the site could not be reached (${code ?? messageOf(error)})`);
}

export async function download(url: URL, settings: DownloadSettings): Promise<Download> {
  const connect = settings.allowPrivateHosts ? {} : { lookup: publicLookup };
  const dispatcher = new EnvHttpProxyAgent({ connect });
  // A DNS query cannot be cancelled, so the time limit does not wait for one.
  const timedOut = new Promise<never>((_, reject) => {
    const giveUp = (): void => reject(new UnreadPage('the site did not answer in time'));
    if (settings.signal.aborted) giveUp();
    settings.signal.addEventListener('abort', giveUp);
  });
  try {
    return await Promise.race([timedOut, follow(url, dispatcher, settings)]);
  } catch (error) {
    throw asUnread(error);
  } finally {
    void dispatcher.destroy();
  }
}
