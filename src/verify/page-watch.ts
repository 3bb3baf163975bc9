import type { ConsoleMessage, Page, Request } from 'playwright-core';
import type { StandIn } from '../recipes/schema.js';
import { oneLine, shorten } from '../system/text.js';
import { describeValue } from './in-page.js';

/** What stays of an error when ports, hashes and minified names change with the build. */
export function errorSignature(message: string): string {
  return message
    .replace(/-[\w-]{8}(?=\.(m?js|css)\b)|\.[0-9a-f]{16,}(?=\.)/g, '')
    .replace(/(?<!NG\d*)\d+/g, '0')
    .replace(/(?<![\w$])[\w$]{1,3}(?![\w$])/g, '_');
}

async function textOf(message: ConsoleMessage): Promise<string> {
  try {
    const parts = await Promise.all(message.args().map((value) => value.evaluate(describeValue)));
    return parts.join(' ') || message.text();
  } catch {
    return message.text();
  }
}

/** Keeps a page to its own origin, and notes what goes wrong in it. */
export class PageWatch {
  readonly errors: string[] = [];
  /** The outside origins that the page asked for. */
  readonly blocked = new Set<string>();
  /** The answers of the probe that is running. */
  standIns: readonly StandIn[] = [];
  private readonly pending = new Set<Request | ConsoleMessage>();
  private lastActivity = Date.now();

  static async start(page: Page, origin: string): Promise<PageWatch> {
    const watch = new PageWatch();
    const note = (error: string): void => {
      watch.errors.push(shorten(oneLine(error.replaceAll(origin, '')), 300));
    };
    const end = (activity: Request | ConsoleMessage): void => {
      watch.pending.delete(activity);
      watch.lastActivity = Date.now();
    };

    await page.context().route(
      (url) => url.origin !== origin,
      (route) => {
        watch.blocked.add(new URL(route.request().url()).origin);
        // An empty answer keeps the page where it is, when it leaves for a sign-in service.
        return route.request().isNavigationRequest()
          ? route.fulfill({ status: 204 })
          : route.abort('blockedbyclient');
      },
    );
    await page.context().route(/./, (route) => {
      const request = route.request();
      const sent = `${request.url()} ${request.postData() ?? ''}`;
      const standIn = watch.standIns.find(({ when }) => sent.includes(when));
      const headers = {
        'access-control-allow-origin': origin,
        'access-control-allow-credentials': 'true',
      };
      return standIn ? route.fulfill({ json: standIn.json, headers }) : route.fallback();
    });
    await page.context().routeWebSocket(/./, (socket) => {
      watch.blocked.add(new URL(socket.url()).origin);
      return socket.close();
    });
    page.on('request', (request) => watch.pending.add(request));
    page.on('requestfinished', end).on('requestfailed', end);
    page.on('response', (response) => {
      if (response.status() >= 400)
        note(
          `${new URL(response.url()).pathname} ${response.status() === 404 ? 'is missing from the build' : `is answered with ${response.status()}`}`,
        );
    });
    page.on('pageerror', (error) => note(error.message));
    page.on('crash', () => note('The page crashed.'));
    page.on('console', (message) => {
      // A failed request is noted above, with its address.
      if (message.type() !== 'error' || message.text().startsWith('Failed to load resource'))
        return;
      watch.pending.add(message);
      void textOf(message)
        .then(note)
        .finally(() => end(message));
    });
    return watch;
  }

  isQuietSince(time: number, milliseconds: number): boolean {
    return (
      this.pending.size === 0 && Date.now() - Math.max(time, this.lastActivity) >= milliseconds
    );
  }
}
