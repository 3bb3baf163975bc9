import { list, type CatalogItem } from '../integrate/list.js';
import { printable } from '../system/text.js';
import { deliver } from './report.js';

export interface ListFlags {
  project?: string;
  json?: boolean;
  report?: string;
}

function lineOf(
  { name, summary, requires, integrated, version, reason }: CatalogItem,
  width: number,
): string {
  const brings = requires.length > 0 ? `with ${requires.join(', ')}` : undefined;
  const remark = integrated ? `integrated, ${version}` : (reason ?? brings);
  const mark = integrated ? '◆' : reason ? '✖' : ' ';
  return `${mark} ${name.padEnd(width)}  ${summary}${remark ? ` (${remark})` : ''}`;
}

export async function runList(flags: ListFlags): Promise<number> {
  const listing = await list(flags);
  const { libraries, error } = listing;
  if (error) {
    process.stderr.write(printable(`✖ ${error.message}\n  ${error.hint}\n`));
  } else if (!flags.json) {
    const width = Math.max(...libraries.map(({ name }) => name.length));
    const lines = libraries.map((item) => lineOf(item, width));
    process.stdout.write(
      printable(`${lines.join('\n')}\n\nAny other package works too: fam-integrate add NAME\n`),
    );
  }
  return deliver(listing, flags);
}
