import type { Node } from '@babel/types';
import { endOfBlankLine, indentAt, rangeOf, skipTrivia, spliced, type Source } from './source.js';
import { styleOf } from './style.js';

const LINE_WIDTH = 100;

function indented(code: string, indent: string): string {
  return code.replace(/\n(?=.)/g, `\n${indent}`);
}

/** Appends to an array, an object or named imports, in the layout that the list has. */
export function appendItem(
  source: Source,
  list: Node,
  items: readonly (Node | null)[],
  code: string,
): string {
  const { text } = source;
  const { start, end } = rangeOf(list);
  const last = items.findLast((item) => item !== null);
  const outer = indentAt(text, start);
  const inner = outer + styleOf(source).indent;
  if (!last) {
    const inside = text.slice(start + 1, end - 1).trimEnd();
    const isShort = inside === '' && !code.includes('\n');
    const body = isShort ? code : `${inside}\n${inner}${indented(code, inner)}\n${outer}`;
    return spliced(text, [{ start: start + 1, end: end - 1, text: body }]);
  }

  const lastEnd = ((last.extra?.parenthesized && text.indexOf(')', rangeOf(last).end) + 1) ||
    rangeOf(last).end) as number;
  const next = skipTrivia(source, lastEnd);
  const comma = text[next] === ',' ? ',' : '';
  const lineEnd = endOfBlankLine(source, comma ? next + 1 : lastEnd);
  if (lineEnd !== undefined) {
    const own = indentAt(text, rangeOf(last).start);
    const indent = own === outer ? inner : own;
    const line = `\n${indent}${indented(code, indent)}${comma}`;
    return spliced(text, [
      { start: lastEnd, text: comma ? '' : ',' },
      { start: lineEnd, text: line },
    ]);
  }

  const width = lastEnd - text.lastIndexOf('\n', lastEnd) + code.length;
  const isLong = code.includes('\n') || width > LINE_WIDTH - 4;
  if (list.type !== 'ArrayExpression' || !isLong || /\n|\/\*/.test(text.slice(start, end))) {
    return spliced(text, [{ start: lastEnd, text: `, ${indented(code, outer)}` }]);
  }
  const written = items.map((item) => (item ? text.slice(item.start ?? 0, item.end ?? 0) : ''));
  const lines = [...written, code].map((item) => `${inner}${indented(item, inner)},\n`);
  return spliced(text, [{ start, end, text: `[\n${lines.join('')}${outer}]` }]);
}
