import { messageOf } from '../../system/errors.js';
import { extractHtml } from '../extract/html-page.js';
import type { ExtractJob } from './extractor.js';

// This process ends with its parent, since only the IPC channel keeps it alive. The parent handles
// Ctrl-C.
process.on('SIGINT', () => undefined);
process.on('message', ({ url, contentType, body }: ExtractJob) => {
  try {
    process.send?.({
      page: extractHtml({ url: new URL(url), contentType, body: Buffer.from(body) }),
    });
  } catch (error) {
    process.send?.({ error: messageOf(error) });
  }
});
