import { UnreadPage } from './address.js';
import { whyNotDocs } from './authenticity.js';
import { download, type DownloadSettings } from './download.js';
import { extractPage } from './extract.js';
import type { DocsSubject } from './page.js';

/** The page as Markdown, where it really is the library's documentation. */
export async function readPage(
  url: URL,
  subject: DocsSubject,
  settings: DownloadSettings,
): Promise<string> {
  const downloaded = await download(url, settings);
  const page = extractPage(downloaded);
  const reason = whyNotDocs(page, downloaded.url, [subject.name, subject.package]);
  if (reason) throw new UnreadPage(reason);
  return page.markdown;
}
