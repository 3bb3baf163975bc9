import { list, type CatalogItem } from '../commands/list.js';
import { printResult, type OutputFlags } from './output.js';

export interface ListFlags extends OutputFlags {
  project?: string;
}

function lineOf(
  { name, summary, requires, integrated, version, reason }: CatalogItem,
  width: number,
): string {
  const prerequisites = requires.length > 0 ? `with ${requires.join(', ')}` : undefined;
  const remark = integrated ? `integrated, ${version}` : (reason ?? prerequisites);
  const mark = integrated ? '◆' : reason ? '✖' : ' ';
  return `${mark} ${name.padEnd(width)}  ${summary}${remark ? ` (${remark})` : ''}`;
}

export async function runList(flags: ListFlags): Promise<number> {
  const listing = await list(flags);
  const { libraries } = listing;
  const width = Math.max(...libraries.map(({ name }) => name.length));
  const lines = libraries.map((item) => lineOf(item, width));
  return printResult(
    listing,
    [...lines, '', 'Any other package works too: fam-integrate add NAME'],
    flags,
  );
}
