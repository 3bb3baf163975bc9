import { fork, type ChildProcess } from 'node:child_process';
import { workerPath } from '../../system/own-package.js';
import { UnreadPageError } from '../url.js';
import type { ExtractedPage, RawPage } from '../extract/page.js';
import { extractText, kindOf } from '../extract/text-page.js';

const SECONDS_PER_PAGE = 20;
const HEAP = ['--max-old-space-size=160', '--max-semi-space-size=8'];

export interface ExtractJob {
  url: string;
  contentType: string;
  body: Uint8Array;
}

/**
 * Parses HTML in a child process with a memory limit, so that an oversized page fails only itself.
 */
export class Extractor {
  private child: ChildProcess | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  private inChild({ url, contentType, body }: RawPage): Promise<ExtractedPage> {
    if (this.isClosed) throw new UnreadPageError('the run was stopped');
    const child = (this.child ??= fork(workerPath('docs/crawl/extract-worker.js'), {
      execArgv: HEAP,
      serialization: 'advanced',
      stdio: 'ignore',
    }).on('error', () => undefined));
    return new Promise((resolve, reject) => {
      const limit = setTimeout(() => child.kill('SIGKILL'), SECONDS_PER_PAGE * 1000);
      const settle = (reply: { page?: ExtractedPage; error?: string }): void => {
        clearTimeout(limit);
        child.off('message', settle).off('close', fail);
        if (reply.page) resolve(reply.page);
        else
          reject(
            new UnreadPageError(
              `it is too complex to read${reply.error ? ` (${reply.error})` : ''}`,
            ),
          );
      };
      const fail = (): void => {
        this.child = undefined;
        settle({});
      };
      child.on('message', settle).on('close', fail);
      child.send({ url: url.href, contentType, body } satisfies ExtractJob);
    });
  }

  async extract(page: RawPage): Promise<ExtractedPage> {
    if (kindOf(page) === 'text') return extractText(page);
    const result = this.queue.then(() => this.inChild(page));
    this.queue = result.catch(() => undefined);
    return result;
  }

  close(): void {
    this.isClosed = true;
    this.child?.kill('SIGKILL');
  }
}
