import { oneLine } from '../../system/text.js';
import { UnreadPageError } from '../url.js';
import { charsetOfBom, decodePage } from './charset.js';
import { splitAtFences } from './fences.js';
import { distinctPages } from './links.js';
import { withoutBlankEdges } from './markdown.js';
import { cleanMarkdown } from './markdown-source.js';
import type { ExtractedPage, RawPage } from './page.js';
import { qualityOf } from './quality.js';

const MAX_CHARACTERS = 5_000_000;
const MARKDOWN_TYPE = /^(text|application)\/(x-)?(web-)?(markdown|mdx)$/;
const TEXT_FILE = /\.(mdx?|markdown|txt)$/i;
const HTML_START = /^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|title|meta)[\s>]/i;
const FRONT_MATTER = /^(---|\+\+\+) *\n(?=[\w"'-]+ *[:=]|#)([^]*?)\n\1 *(?:\n|$)/;

export function kindOf(page: RawPage): 'html' | 'text' {
  const type = page.contentType.split(';')[0]?.trim().toLowerCase() ?? '';
  if (type === 'text/html' || type === 'application/xhtml+xml') return 'html';
  if (MARKDOWN_TYPE.test(type)) return 'text';

  const body = page.body.subarray(0, 4096);
  const isBinary = body.includes(0) && !charsetOfBom(body) && !/utf-16/i.test(page.contentType);
  const isTextFile = type.endsWith('/octet-stream') && TEXT_FILE.test(page.url.pathname);
  if (isBinary || !(isTextFile || type === 'text/plain' || type === '')) {
    throw new UnreadPageError(`it is not a page but ${oneLine(type) || 'binary data'}`);
  }
  const start = decodePage({ ...page, body }, 'text').replace(/<!--[^]*?-->/g, '');
  return !isTextFile && HTML_START.test(start) ? 'html' : 'text';
}

function titleOf(frontMatter: string, markdown: string): string {
  const stated = /^title *[:=] *(?:[>|][-+]?\n)?(.+)/m.exec(frontMatter)?.[1]?.trim();
  if (stated) return stated.replace(/^(["'])(.*)\1$/, '$2');
  for (const { text, info } of splitAtFences(markdown)) {
    const heading = info === undefined ? /^# (.+)|^(\S.*)\n={3,}$/m.exec(text) : null;
    if (heading)
      return (heading[1] ?? heading[2] ?? '').replace(/!?\[([^[\]]*)\]\([^()]*\)|`/g, '$1');
  }
  return '';
}

export function extractText(page: RawPage): ExtractedPage {
  const whole = decodePage(page, 'text');
  const [head = '', , frontMatter = ''] = FRONT_MATTER.exec(whole) ?? [];
  const cleaned = cleanMarkdown(whole.slice(head.length, MAX_CHARACTERS), page.url);
  const markdown = withoutBlankEdges(cleaned.markdown);
  return {
    title: oneLine(titleOf(frontMatter, markdown)),
    markdown,
    asksForPassword: false,
    isShell: false,
    links: distinctPages(cleaned.links),
    robots: [],
    quality: qualityOf(markdown, {
      wasCut: whole.length > MAX_CHARACTERS,
      missingIncludes: cleaned.missingIncludes,
    }),
  };
}
