import { messageOf } from '../system/errors.js';
import { say, work } from '../system/worker.js';
import { whyNotDocs } from './authenticity.js';
import { extractPage } from './extract.js';
import type { Page, SkippedPage } from './page.js';
import type { ExtractJob } from './site.js';

function read(download: ExtractJob['downloads'][number], names: string[]): Page | SkippedPage {
  const { address, contentType } = download;
  try {
    const url = new URL(download.url);
    const page = extractPage({ url, contentType, body: Buffer.from(download.base64, 'base64') });
    const reason = whyNotDocs(page, url, names);
    return reason ? { url: address, reason } : { source: address, markdown: page.markdown };
  } catch (error) {
    return { url: address, reason: messageOf(error) };
  }
}

await work<ExtractJob>(({ downloads, names }) => {
  say(JSON.stringify(downloads.map((download) => read(download, names))));
  return Promise.resolve(true);
});
