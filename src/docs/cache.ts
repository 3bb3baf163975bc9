import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { z } from 'zod';
import { slug } from '../system/text.js';
import type { DocsSubject, Page } from './page.js';

const FORMAT_VERSION = 1;

const indexSchema = z.looseObject({
  formatVersion: z.number(),
  pages: z.array(z.looseObject({ url: z.string(), fetched: z.string() })).catch([]),
});
type Index = z.infer<typeof indexSchema>;

function cacheRoot(): string {
  const home = process.env.FAM_INTEGRATE_HOME;
  return home ? resolve(home, 'cache') : envPaths('fam-integrate', { suffix: '' }).cache;
}

function writeWhole(path: string, text: string): void {
  const draft = `${path}.${randomUUID()}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, text);
  renameSync(draft, path);
}

/** The pages read for one library version and Angular major. A damaged cache is an empty one. */
export class DocsCache {
  private readonly directory: string;

  constructor(private readonly subject: DocsSubject) {
    const library = encodeURIComponent(subject.package).replace(/^\./, '%2E');
    const release = `${slug(subject.version)}-ng${subject.angularMajor}`;
    this.directory = join(cacheRoot(), 'docs', library, release);
  }

  private pageFile(url: string): string {
    const name = createHash('sha256').update(url).digest('hex').slice(0, 16);
    return join(this.directory, 'pages', `${name}.md`);
  }

  private index(): Index {
    try {
      return indexSchema.parse(
        JSON.parse(readFileSync(join(this.directory, 'index.json'), 'utf8')),
      );
    } catch {
      return { formatVersion: FORMAT_VERSION, pages: [] };
    }
  }

  pages(): Page[] {
    const { formatVersion, pages } = this.index();
    if (formatVersion !== FORMAT_VERSION) return [];
    return pages.flatMap(({ url }) => {
      try {
        return { source: url, markdown: readFileSync(this.pageFile(url), 'utf8') };
      } catch {
        return [];
      }
    });
  }

  add({ source: url, markdown }: Page): void {
    const index = this.index();
    if (index.formatVersion !== FORMAT_VERSION) return;
    const { name, version, angularMajor } = this.subject;
    const pages = [
      ...index.pages.filter((page) => page.url !== url),
      { url, fetched: new Date().toISOString() },
    ];
    try {
      writeWhole(this.pageFile(url), markdown);
      const updated = { ...index, name, version, angularMajor, pages };
      writeWhole(join(this.directory, 'index.json'), JSON.stringify(updated, null, 2));
    } catch {
      // A cache that cannot be written costs only a second download.
    }
  }
}
