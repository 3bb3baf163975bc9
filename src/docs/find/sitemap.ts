import { gunzipSync } from 'node:zlib';
import { Parser } from 'htmlparser2';
import { decodeText } from '../../system/text-file.js';
import { parseAddress, PassingFault, UnreadPage } from '../address.js';
import type { Guest } from '../net/guest.js';
import { tooLarge } from '../net/request.js';
import type { SkippedPage } from '../page.js';

const MOST_BYTES = 50_000_000;
const MOST_DEPTH = 3;
const MOST_FILES = 50;
const MOST_ENTRIES = 100_000;
const MOST_NESTING = 20;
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
    return gunzipSync(body, { maxOutputLength: MOST_BYTES });
  } catch (error) {
    throw error instanceof RangeError
      ? tooLarge(MOST_BYTES)
      : new UnreadPage('it is not valid gzip');
  }
}

/** Reads XML, which may be gzipped, or one address a line. No entity of a DTD is expanded. */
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
        if (open.push(name.replace(/^.*:/, '')) > MOST_NESTING)
          throw new UnreadPage(`it is nested more than ${MOST_NESTING} deep`);
        if (hreflang && hreflang !== 'x-default') languages.set(href, hreflang);
      },
      ontext: (part) => {
        // Deeper ones are those of an image or a video.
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
  guest: Guest;
  /** Why a listed sitemap is not worth asking for, if it is not. */
  refuses: (url: URL) => string | undefined;
  skip: (page: SkippedPage) => void;
  /** A sitemap failed for a cause that may pass. The others are still read, unless this throws. */
  onFault: (url: string, fault: PassingFault) => void;
}

/** The pages of these sitemaps, and of those that they list. */
export async function readSitemaps(
  addresses: readonly string[],
  { guest, refuses, skip, onFault }: SitemapSearch,
  isGuess: boolean,
): Promise<SitemapEntry[]> {
  const depths = new Map(addresses.map((address) => [address, 1]));
  let pages: SitemapEntry[] = [];
  let files = 0;
  let faults = 0;
  for (const [address, depth] of depths) {
    try {
      const url = parseAddress(address);
      const refusal =
        refuses(url) ??
        (depth > MOST_DEPTH ? `sitemaps are followed only ${MOST_DEPTH} deep` : undefined) ??
        (++files > MOST_FILES || pages.length >= MOST_ENTRIES
          ? 'there are too many sitemaps'
          : undefined);
      if (refusal) throw new UnreadPage(refusal);
      const wish = { mostBytes: MOST_BYTES };
      const found = await (isGuess && depth === 1 ? guest.find(url, wish) : guest.get(url, wish));
      const sitemap = parseSitemap(found?.body ?? Buffer.alloc(0));
      pages = pages.concat(sitemap.pages.slice(0, MOST_ENTRIES - pages.length));
      for (const next of sitemap.sitemaps.slice(0, MOST_FILES * 4))
        depths.set(next, depths.get(next) ?? depth + 1);
    } catch (error) {
      if (!(error instanceof UnreadPage)) throw error;
      if (!(error instanceof PassingFault)) skip({ url: address, reason: error.message });
      else {
        onFault(address, error);
        if (++faults >= MAX_FAULTS) break;
      }
    }
  }
  return pages;
}
