import { strikethrough, tables } from '@joplin/turndown-plugin-gfm';
import { loadBuffer, type CheerioAPI } from 'cheerio';
import TurndownService from 'turndown';
import { oneLine } from '../system/text.js';
import { decodeText } from '../system/text-file.js';
import { UnreadPage } from './address.js';
import type { Download } from './download.js';

const CONTENT = ['main article', 'article', 'main', '[role=main]', '#content', '.content', 'body'];
const NOT_CONTENT = [
  'script, style, noscript, template, svg, iframe, img, button, form, select, nav, footer',
  'body > header, [role=navigation], [role=banner], [role=search]',
  '.headerlink, .hash-link, .header-anchor, .line-numbers-wrapper, .linenos',
].join(', ');
// Turndown builds a second DOM, at many times the size of its input.
const MOST_CONTENT_CHARACTERS = 600_000;

export interface ExtractedPage {
  title: string;
  markdown: string;
  asksForPassword: boolean;
}

/** Highlighters part lines by <br> or by one element a line; text alone would join them. */
function flattenCode($: CheerioAPI): void {
  for (const element of $('pre').toArray()) {
    const pre = $(element);
    const classes = [pre.find('code'), pre, pre.parent(), pre.parent().parent()]
      .map((node) => node.attr('class') ?? '')
      .join(' ');
    const language =
      pre.attr('data-language') ?? /\b(?:language|lang|highlight)-([\w+#-]+)/.exec(classes)?.[1];
    pre.find('br').replaceWith('\n');
    for (const line of pre.find('div, .line').toArray().reverse()) {
      const following = line.next ? $(line.next).text() : '';
      if (!$(line).text().endsWith('\n') && !following.startsWith('\n')) $(line).append('\n');
    }
    const code = $('<code>').text(pre.text().replace(/\n+$/, ''));
    if (language && /^[\w+#-]+$/.test(language)) code.addClass(`language-${language}`);
    pre.empty().append(code);
  }
}

function makeLinksAbsolute($: CheerioAPI, page: URL): void {
  for (const element of $('a[href]').toArray()) {
    const href = $(element).attr('href') ?? '';
    const target = URL.canParse(href, page.href) ? new URL(href, page) : undefined;
    const isWorthKeeping = !href.startsWith('#') && /^https?:$/.test(target?.protocol ?? '');
    if (isWorthKeeping) $(element).attr('href', target?.href);
    else $(element).removeAttr('href');
  }
}

function fromHtml({ url, body, contentType }: Download): ExtractedPage {
  const transportLayerEncodingLabel = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  const $ = loadBuffer(body, {
    encoding: { transportLayerEncodingLabel, defaultEncoding: 'utf-8' },
  });
  const title = oneLine($('title').first().text() || $('h1').first().text());
  const asksForPassword = $('input[type=password]').length > 0;

  $(NOT_CONTENT).remove();
  flattenCode($);
  makeLinksAbsolute($, url);
  // Several articles are cards in a page, not the page.
  const content = CONTENT.map((selector) => $(selector)).find(
    (found) => found.length === 1 && found.text().trim() !== '',
  );
  const turndown = new TurndownService({ headingStyle: 'atx', codeBlockStyle: 'fenced' });
  const html = (content?.html() ?? '').slice(0, MOST_CONTENT_CHARACTERS);
  return { title, asksForPassword, markdown: turndown.use([tables, strikethrough]).turndown(html) };
}

export function extractPage(page: Download): ExtractedPage {
  const type = page.contentType.split(';')[0]?.trim().toLowerCase() ?? '';
  if (type !== '' && !/^text\/(html|plain|(x-)?markdown)$|^application\/xhtml\+xml$/.test(type)) {
    throw new UnreadPage(`it is not a page but ${oneLine(type)}`);
  }
  const { text } = decodeText(page.body);
  if (type.includes('html') || /^\s*<(!doctype html|html)/i.test(text)) return fromHtml(page);
  return { title: /^# (.+)/m.exec(text)?.[1] ?? '', markdown: text, asksForPassword: false };
}
