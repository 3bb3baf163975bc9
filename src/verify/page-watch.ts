import type { ConsoleMessage, Page, Request, Response } from 'playwright-core';
import { oneLine, shorten } from '../system/text.js';
import { describeValue } from './in-page.js';

/** An error message without the ports, hashes and minified names that change between builds. */
export function errorSignature(message: string): string {
  return message
    .replace(/-[\w-]{8}(?=\.(m?js|css)\b)|\.[0-9a-f]{16,}(?=\.)/g, '')
    .replace(/(?<!NG\d*)\d+/g, '0')
    .replace(/(?<![\w$])[\w$]{1,3}(?![\w$])/g, '_');
}

export function newErrors(
  errors: readonly string[] = [],
  before: readonly string[] = [],
): string[] {
  const known = new Set(before.map(errorSignature));
  return [...new Set(errors)].filter((error) => !known.has(errorSignature(error)));
}

async function textOf(message: ConsoleMessage): Promise<string> {
  try {
    const parts = await Promise.all(message.args().map((value) => value.evaluate(describeValue)));
    return parts.join(' ') || message.text();
  } catch {
    return message.text();
  }
}

/** Records a page's errors and its pending requests. */
export class PageWatch {
  readonly errors: string[] = [];
  /** The errors that were thrown, not just logged. */
  readonly thrown: string[] = [];
  hasFailedRequest: boolean = false;
  /** Ends the watch. */
  readonly stop: () => void;
  private readonly pending = new Set<Request | ConsoleMessage>();
  private lastActivity = Date.now();

  constructor(
    page: Page,
    private readonly origin: string,
    private readonly mask: (text: string) => string,
  ) {
    const listeners = {
      request: (request: Request): unknown => this.pending.add(request),
      requestfinished: (request: Request): void => this.end(request),
      requestfailed: (request: Request): void => {
        this.hasFailedRequest ||= request.resourceType() !== 'font';
        this.end(request);
      },
      response: (response: Response): void => this.noteStatus(response),
      pageerror: (error: Error): void => this.note(error.message, true),
      crash: (): void => this.note('The page crashed.', true),
      console: (message: ConsoleMessage): void => this.noteMessage(message),
    };
    const each = (method: 'on' | 'off'): void => {
      for (const [event, listener] of Object.entries(listeners))
        page[method](event as 'close', listener as () => void);
    };
    each('on');
    this.stop = () => each('off');
  }

  private note(error: string, isThrown: boolean = false): void {
    const text = shorten(oneLine(this.mask(error.replaceAll(this.origin, ''))), 300);
    this.errors.push(text);
    if (isThrown) this.thrown.push(text);
  }

  private end(activity: Request | ConsoleMessage): void {
    if (this.pending.delete(activity)) this.lastActivity = Date.now();
  }

  private noteStatus(response: Response): void {
    const status = response.status();
    if (status < 400) return;
    const { origin, pathname } = new URL(response.url());
    const isMissing = status === 404 && origin === this.origin;
    this.hasFailedRequest = true;
    this.note(
      `${pathname} ${isMissing ? 'is missing from the build' : `is answered with ${status}`}`,
    );
    // A page that does not read the body leaves the request open.
    this.end(response.request());
  }

  private noteMessage(message: ConsoleMessage): void {
    // A failed request is already recorded by its status, with its URL.
    if (message.type() !== 'error' || message.text().startsWith('Failed to load resource')) return;
    this.pending.add(message);
    // Angular's ErrorHandler logs what it catches after this word.
    const isThrown = message.args().length === 2 && message.text().startsWith('ERROR ');
    void textOf(message)
      .then((text) => this.note(text, isThrown))
      .finally(() => this.end(message));
  }

  isQuietSince(time: number, milliseconds: number): boolean {
    return (
      this.pending.size === 0 && Date.now() - Math.max(time, this.lastActivity) >= milliseconds
    );
  }
}
