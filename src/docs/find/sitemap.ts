import { gunzipSync } from 'node:zlib';
import { Parser } from 'htmlparser2';
import { decodeText } from '../../system/text-file.js';
import { parseUrl, TransientError, UnreadPageError } from '../url.js';
import type { PoliteFetcher } from '../net/polite-fetcher.js';
import { tooLarge } from '../net/request.js';
import type { SkippedPage } from '../page.js';

const MAX_BYTES = 50_000_000;
const MAX_DEPTH = 3;
const MAX_FILES = 50;
const MAX_ENTRIES = 100_000;
const MAX_NESTING = 20;
const MAX_FAULTS = 3;

export interface SitemapEntry {
  url: string;
  lastmod?: string;
  /** From the entry's own hreflang link. */
  language?: string;
}

export interface Sitemap {
  pages: SitemapEntry[];
  sitemaps: string[];
}

function unzipped(body: Buffer): Buffer {
  if (body[0] !== 0x1f || body[1] !== 0x8b) return body;
  try {
    return gunzipSync(body, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    throw error instanceof RangeError
      ? tooLarge(MAX_BYTES)
      : new UnreadPageError('it is not valid gzip');
  }
}

/** Parses XML, which may be gzipped, or one URL per line. DTD entities are not expanded. */
export function parseSitemap(body: Buffer): Sitemap {
  const { text } = decodeText(unzipped(body));
  const sitemap: Sitemap = { pages: [], sitemaps: [] };
  if (/^\s*https?:/.test(text)) {
    return { ...sitemap, pages: (text.match(/^https?:\S+/gm) ?? []).map((url) => ({ url })) };
  }
  const open: string[] = [];
  let fields = new Map<string, string>();
  let languages = new Map<string, string>();
  const parser = new Parser(
    {
      onopentag: (name, { hreflang, href = '' }) => {
        if (open.push(name.replace(/^.*:/, '')) > MAX_NESTING)
          throw new UnreadPageError(`it is nested more than ${MAX_NESTING} deep`);
        if (hreflang && hreflang !== 'x-default') languages.set(href, hreflang);
      },
      ontext: (part) => {
        // Deeper fields belong to an image or a video.
        const field = open.length === 3 ? open[2] : undefined;
        if (field) fields.set(field, (fields.get(field) ?? '') + part);
      },
      onclosetag: () => {
        const name = open.pop();
        if (open.length !== 1) return;
        const url = fields.get('loc')?.trim();
        if (url && name === 'sitemap') sitemap.sitemaps.push(url);
        if (url && name === 'url') {
          sitemap.pages.push({
            url,
            lastmod: fields.get('lastmod')?.trim(),
            language: languages.get(url),
          });
        }
        [fields, languages] = [new Map<string, string>(), new Map<string, string>()];
      },
    },
    { xmlMode: true },
  );
  parser.end(text);
  return sitemap;
}

export interface SitemapSearch {
  fetcher: PoliteFetcher;
  /** The reason not to request a listed sitemap, if there is one. */
  whyExcluded: (url: URL) => string | undefined;
  skip: (page: SkippedPage) => void;
  /** Called when a sitemap has a transient error. The others are still read, unless this throws. */
  onFault: (url: string, fault: TransientError) => void;
}

/** The pages of these sitemaps, and of those that they list. */
export async function readSitemaps(
  urls: readonly string[],
  { fetcher, whyExcluded, skip, onFault }: SitemapSearch,
  isGuess: boolean,
): Promise<SitemapEntry[]> {
  const depths = new Map(urls.map((href) => [href, 1]));
  let pages: SitemapEntry[] = [];
  let files = 0;
  let faults = 0;
  for (const [href, depth] of depths) {
    try {
      const url = parseUrl(href);
      const refusal =
        whyExcluded(url) ??
        (depth > MAX_DEPTH ? `sitemaps are followed only ${MAX_DEPTH} deep` : undefined) ??
        (++files > MAX_FILES || pages.length >= MAX_ENTRIES
          ? 'there are too many sitemaps'
          : undefined);
      if (refusal) throw new UnreadPageError(refusal);
      const fetchRequest = { maxBytes: MAX_BYTES };
      const found = await (isGuess && depth === 1
        ? fetcher.find(url, fetchRequest)
        : fetcher.get(url, fetchRequest));
      const sitemap = parseSitemap(found?.body ?? Buffer.alloc(0));
      pages = pages.concat(sitemap.pages.slice(0, MAX_ENTRIES - pages.length));
      for (const next of sitemap.sitemaps.slice(0, MAX_FILES * 4))
        depths.set(next, depths.get(next) ?? depth + 1);
    } catch (error) {
      if (!(error instanceof UnreadPageError)) throw error;
      if (!(error instanceof TransientError)) skip({ url: href, reason: error.message });
      else {
        onFault(href, error);
        if (++faults >= MAX_FAULTS) break;
      }
    }
  }
  return pages;
}
