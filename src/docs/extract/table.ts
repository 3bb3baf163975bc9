import { findAll, isTag, named, type Tag } from './tree.js';

const MAX_COLUMNS = 64;
const ONE_SHORT_LINE = /^.{0,200}$/;

function spanOf(cell: Tag, attribute: string): number {
  return Math.min(Math.max(Number.parseInt(cell.attributes[attribute] ?? '') || 1, 1), MAX_COLUMNS);
}

/** Each row's cells by column, with a gap wherever a cell spans. */
function gridOf(table: Tag): (Tag | undefined)[][] {
  const coveredUntil: number[] = [];
  return findAll(table, named('tr'), true).map((row, index) => {
    const cells: (Tag | undefined)[] = [];
    for (const cell of row.children.filter(isTag).filter(named('td', 'th'))) {
      while ((coveredUntil[cells.length] ?? 0) > index) cells.push(undefined);
      const width = cells.length < MAX_COLUMNS ? spanOf(cell, 'colspan') : 1;
      for (let column = 0; column < width; column += 1) {
        coveredUntil[cells.length] = index + spanOf(cell, 'rowspan');
        cells.push(column === 0 ? cell : undefined);
      }
    }
    return cells;
  });
}

/**
 * Writes a pipe table. A cell cannot hold a code block, so a table with one is written row by row.
 */
export function tableBlocks(table: Tag, blocksOf: (tag: Tag) => string[]): string[] {
  const grid = gridOf(table).filter((row) => row.length > 0);
  const parts = findAll(table, named('td', 'th', 'caption', 'p', 'pre'), true);
  // Text outside of any cell would be lost in a grid.
  if (grid.length === 0 || parts.some(named('p', 'pre'))) return blocksOf(table);
  const caption = table.children.filter(isTag).filter(named('caption')).flatMap(blocksOf);
  const rows = grid.map((row) => row.map((cell) => (cell ? blocksOf(cell) : [])));
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const hasHeader = grid[0]?.every(
    (cell) => cell?.name !== 'td' || cell.parent?.parent?.name === 'thead',
  );
  const header = hasHeader && rows.length > 1 ? (rows.shift() ?? []) : [];

  if (width === 1 || findAll(table, named('pre', 'table', 'h1', 'h2'), true).length > 0) {
    const labelled = (blocks: string[], column: number): string[] => {
      const name = header[column]?.join(' ').replaceAll('**', '');
      if (!name || blocks.length === 0 || !ONE_SHORT_LINE.test(name)) return blocks;
      return [`**${name}:**`, ...blocks];
    };
    const unusable = header.filter((blocks) => !ONE_SHORT_LINE.test(blocks.join(' '))).flat();
    return [...caption, ...unusable, ...rows.flatMap((row) => row.flatMap(labelled))];
  }
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const flat = (blocks: string[] = []): string =>
    blocks
      .join(' ')
      .replace(/^\\(?=[->+#[])/, '')
      .replace(/\s+/g, ' ')
      .replace(/(\\*)(\|?)/g, (all: string, slashes: string, pipe: string) =>
        pipe ? `${slashes}${slashes.length % 2 ? '\\' : ''}\\|` : all,
      );
  const columns = Array.from({ length: width }, (_, column) => flat(header[column]));
  const lines = [columns, columns.map(() => '---'), ...rows.map((row) => row.map(flat))];
  return [...caption, lines.map(line).join('\n')];
}
