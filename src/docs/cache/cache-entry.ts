import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { IntegrateError } from '../../system/errors.js';
import { versionInUrl } from '../find/source-version.js';
import type { Page } from '../page.js';
import { FORMAT_VERSION, type DocsIndex, type PageEntry } from './index-file.js';

// An index may come from a shared folder, so its paths must not lead out of the entry.
const PAGE_FILE = /^pages(?:\/[\w-][\w.-]*)+\.md$/;

export function writeAtomically(path: string, text: string): void {
  const draft = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, text);
  renameSync(draft, path);
}

function folderName(text: string): string {
  return encodeURIComponent(text).replace(/^\.|\.$|\*/g, (mark) => (mark === '.' ? '%2E' : '%2A'));
}

export function isPageEntry(page: PageEntry | undefined): page is PageEntry {
  return (
    typeof page?.url === 'string' &&
    PAGE_FILE.test(page.file) &&
    Array.isArray(page.quality?.causes)
  );
}

export interface Cached {
  cacheEntry: CacheEntry;
  index: DocsIndex;
}

/** The cache folder of one version of one library. */
export class CacheEntry {
  constructor(readonly directory: string) {}

  static of(cache: string, library: string, version: string): CacheEntry {
    return new CacheEntry(join(cache, 'docs', folderName(library), folderName(version)));
  }

  /** Lists the entries of one library, or of all libraries. */
  static all(cache: string, library?: string): CacheEntry[] {
    const below = (folder: string): string[] =>
      (existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [])
        .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
        .map(({ name }) => join(folder, name));
    const docs = join(cache, 'docs');
    return (library === undefined ? below(docs) : [join(docs, folderName(library))])
      .flatMap(below)
      .sort()
      .map((directory) => new CacheEntry(directory));
  }

  get reference(): string {
    return join(this.directory, 'reference.llms.txt');
  }

  /** A damaged or older index counts as none, since it can be fetched again. A newer one is refused. */
  index(): DocsIndex | undefined {
    let index: DocsIndex | undefined;
    try {
      index = JSON.parse(readFileSync(join(this.directory, 'index.json'), 'utf8')) as DocsIndex;
    } catch {
      return undefined;
    }
    if (index?.formatVersion > FORMAT_VERSION) {
      throw new IntegrateError(
        'newer-format',
        `${this.directory} was written by a newer @fam/integrate (format ${index.formatVersion}).`,
        'Update @fam/integrate, or use another folder: fam-integrate config set cacheDirectory PATH',
      );
    }
    const isValid =
      index?.formatVersion === FORMAT_VERSION &&
      [index.pages, index.skipped, index.addresses].every(Array.isArray);
    return isValid ? { ...index, pages: index.pages.filter(isPageEntry) } : undefined;
  }

  has({ file }: PageEntry): boolean {
    return existsSync(join(this.directory, file));
  }

  size({ file }: PageEntry): number {
    return statSync(join(this.directory, file), { throwIfNoEntry: false })?.size ?? 0;
  }

  /** Returns an empty text if a concurrent update has just deleted the page. */
  text({ file }: PageEntry): string {
    try {
      return readFileSync(join(this.directory, file), 'utf8');
    } catch {
      return '';
    }
  }

  pages(entries: readonly PageEntry[]): Page[] {
    return entries
      .map((entry) => ({
        source: entry.url,
        markdown: this.text(entry),
        version: versionInUrl(entry.url),
      }))
      .filter(({ markdown }) => markdown !== '');
  }
}
