import {
  find,
  findAll,
  hasClass,
  isTag,
  named,
  prune,
  textOf,
  type Child,
  type Tag,
} from './tree.js';

const GUTTER =
  /^(linenos?|linenodiv|line-?numbers?(-rows|-wrapper)?|gutter|rouge-gutter|lnt?|hljs-ln-(numbers|n)|blob-num|(cm|CodeMirror)-gutters?|react-syntax-highlighter-line-number|codeLineNumber\w*|code-line-number|shiki-ln-number)$/i;
const LINE = /^(line|(code|token|ec|cm|view|highlight)-?line)$/i;

export function isLine(tag: Tag): boolean {
  return ['div', 'p', 'tr', 'li'].includes(tag.name) || hasClass(tag, LINE);
}

/** Highlighters separate lines with a newline, a <br> or an element, and often with two of them. */
export function codeOf(block: Tag): string {
  const lines: string[] = [''];
  // An element has ended its line, so a line end that follows is the same one.
  let isEnded = false;
  const write = (text: string): void => {
    const [first = '', ...rest] = text.split('\n');
    if (isEnded && first !== '') lines.push('');
    lines[lines.length - 1] += first;
    for (const line of rest) lines.push(line);
    isEnded = false;
  };
  const visit = (child: Child): void => {
    if (!isTag(child)) return child === '' ? undefined : write(child);
    if (child.name === 'br') return write('\n');
    if (!isLine(child)) return childrenOf(child).forEach(visit);
    if (isEnded || lines.at(-1) !== '') write('\n');
    const before = lines.length;
    childrenOf(child).forEach(visit);
    if (lines.length === before || lines.at(-1) !== '') isEnded = true;
  };
  childrenOf(block).forEach(visit);
  const code = lines.join('\n');
  // No-break spaces are layout where they indent, or where they stand for every space.
  const layout = code.includes(' ') ? /^[ \u00a0]+/gm : /\u00a0+/g;
  return code.replace(layout, (spaces) => ' '.repeat(spaces.length));
}

function childrenOf(tag: Tag): Child[] {
  // The whitespace between rows belongs to the markup, not to the code.
  return /^(table|tbody|tr|ol|ul)$/.test(tag.name) ? tag.children.filter(isTag) : tag.children;
}

function isGutter(tag: Tag): boolean {
  // Prism puts a gutter's class on the code itself, and on its lines.
  if (tag.name === 'pre' || tag.name === 'code' || hasClass(tag, LINE)) return false;
  const isUnselectable =
    /user-select: ?none/.test(tag.attributes.style ?? '') || hasClass(tag, /^select-none$/);
  if (!hasClass(tag, GUTTER) && !isUnselectable) return false;
  return (
    /^[\d\s]*$/.test(textOf(tag)) &&
    (tag.name !== 'div' || !find(tag, named('pre')) || hasClass(tag, /no|gutter/))
  );
}

/** Unwraps a layout table that has one cell of line numbers and one of code. */
function unwrapNumberedTable(table: Tag): void {
  const cells = findAll(table, named('td', 'th'), true);
  const [numbers, code] = cells.filter(named('td'));
  if (!numbers || !code || cells.length > 3 || !find(code, named('pre'))) return;
  if (!/^1\s*$|^\d+\s+\d[\d\s]*$/.test(textOf(numbers).trim()) && !isGutter(numbers)) return;
  table.name = 'div';
  table.children = cells.filter((cell) => cell !== numbers);
  for (const cell of table.children.filter(isTag))
    Object.assign(cell, { name: 'div', parent: table });
}

export function removeLineNumbers(root: Tag): void {
  findAll(root, named('table')).forEach(unwrapNumberedTable);
  prune(root, isGutter);
}
