import { createHash } from 'node:crypto';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { removePath } from '../../system/files.js';
import { tryLock } from '../../system/lock.js';
import { relativePath } from '../../system/paths.js';
import { readText } from '../../system/text-file.js';
import type { DocsIndex, PageEntry } from './index-file.js';
import { isPageEntry, CacheEntry, writeAtomically } from './cache-entry.js';

const RESUME_MS = 7 * 24 * 3600 * 1000;

/** A page that was read, and the URLs that were first found on it. */
export interface Step {
  asked: string;
  page?: PageEntry;
  found: string[];
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** A readable file name for a URL. It has only safe characters, and a hash makes it unique. */
function pageFile(href: string): string {
  const words = href
    .replace(/^\w+:\/\/[^/]*|\.(html?|mdx?)$/g, '')
    .toLowerCase()
    .split('/')
    .map((segment) =>
      segment
        .replace(/[^a-z0-9]+/g, '-')
        .replace(/^-|-$/g, '')
        .slice(0, 40),
    )
    // Windows keeps these names for devices.
    .map((segment) => segment.replace(/^(con|prn|aux|nul|com\d|lpt\d)$/, '$1_'))
    .filter(Boolean);
  return `pages/${words.slice(-3).join('/') || 'index'}-${hashOf(href).slice(0, 10)}.md`;
}

/**
 * The next version of a cache entry, built beside it. An interrupted run leaves it for the next.
 */
export class Draft extends CacheEntry {
  private readonly journal: string;

  private constructor(
    readonly cacheEntry: CacheEntry,
    directory: string,
    readonly release: () => void,
  ) {
    super(directory);
    this.journal = join(directory, 'progress.jsonl');
  }

  /** Returns undefined while another run writes to this entry. */
  static tryOpen(cacheEntry: CacheEntry): Draft | undefined {
    const stem = join(dirname(cacheEntry.directory), `.${basename(cacheEntry.directory)}`);
    const release = tryLock(`${stem}.lock`);
    return release && new Draft(cacheEntry, `${stem}.draft`, release);
  }

  /** Starts a job, and returns the steps that an interrupted run of the same job had finished. */
  resume(job: string): Step[] {
    const [first, ...lines] = (readText(this.journal) ?? '').split('\n');
    if (first !== job || Date.now() - statSync(this.journal).mtimeMs > RESUME_MS) {
      this.discard();
      writeAtomically(this.journal, `${job}\n`);
      return [];
    }
    // A killed run may have left half a line.
    appendFileSync(this.journal, '\n');
    return lines.flatMap((line) => {
      try {
        const step = JSON.parse(line) as Step;
        return step.page && !(isPageEntry(step.page) && this.has(step.page))
          ? { ...step, asked: '', page: undefined }
          : step;
      } catch {
        return [];
      }
    });
  }

  note(step: Step): void {
    appendFileSync(this.journal, `${JSON.stringify(step)}\n`);
  }

  write(entry: Omit<PageEntry, 'file' | 'hash'>, markdown: string): PageEntry {
    const file = pageFile(entry.url);
    mkdirSync(dirname(join(this.directory, file)), { recursive: true });
    writeFileSync(join(this.directory, file), markdown);
    return { ...entry, file, hash: hashOf(markdown) };
  }

  override size(entry: PageEntry): number {
    return super.size(entry) || this.cacheEntry.size(entry);
  }

  override text(entry: PageEntry): string {
    return super.text(entry) || this.cacheEntry.text(entry);
  }

  /** Each file is moved atomically, and the index last, so a reader always finds a valid entry. */
  publish(index: DocsIndex, reference: string): void {
    const { directory } = this.cacheEntry;
    for (const page of index.pages.filter((entry) => this.has(entry))) {
      mkdirSync(dirname(join(directory, page.file)), { recursive: true });
      renameSync(join(this.directory, page.file), join(directory, page.file));
    }
    const pages = index.pages.map(({ url, title, file, parent, lastmod, modified }) => ({
      url,
      title,
      file,
      parent,
      lastmod: lastmod ?? modified,
    }));
    writeAtomically(
      join(directory, 'sitemap.json'),
      `${JSON.stringify({ formatVersion: index.formatVersion, framework: index.framework, pages }, null, 2)}\n`,
    );
    writeAtomically(this.cacheEntry.reference, reference);
    writeAtomically(join(directory, 'index.json'), `${JSON.stringify(index, null, 2)}\n`);

    const kept = new Set(index.pages.map(({ file }) => file));
    const folder = join(directory, 'pages');
    for (const path of existsSync(folder)
      ? readdirSync(folder, { recursive: true, encoding: 'utf8' })
      : []) {
      const file = join(folder, path);
      if (path.endsWith('.md') && !kept.has(relativePath(directory, file))) removePath(file);
    }
    this.discard();
  }

  discard(): void {
    removePath(this.directory);
  }
}
