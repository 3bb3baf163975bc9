import { oneLine } from '../../system/text.js';
import { dedented, withoutBlankEdges, type CodeBlock } from './markdown.js';
import { classOf, erase, find, findAll, hasClass, isTag, named, prune, textOf } from './tree.js';
import type { Child, Tag } from './tree.js';

const GUTTER =
  /^(linenos?|linenodiv|line-?numbers?(-rows|-wrapper)?|gutter|rouge-gutter|lnt?|hljs-ln-(numbers|n)|blob-num|(cm|CodeMirror)-gutters?|react-syntax-highlighter-line-number|codeLineNumber\w*|code-line-number)$/i;
const LINE = /^(line|(code|token|ec|cm|view|highlight)-?line)$/i;
const CODE_CLASS = /^(code-?block|code-?snippet|sourceCode|hljs|prism-code|shiki|cm-content|codeBlockLines\w*)$/i;
const CODE_TAG = /^(docs-code|code-(example|pane|snippet|block))$/;
const CAPTION = /file-?name|code-?(block)?-?(title|header|caption)|^(title|caption-text)$/i;
const FILE_NAME = /^[\w@.~/[\]$-]*\.[a-z][\w-]{0,12}$/i;
const LANGUAGE_CLASS = /(?:^|\s)(?:language-|lang-|highlight-(?:source-|text-)?|brush: ?|sourceCode )([\w+#-]+)/;
const MOST_WRAPPERS = 5;

function isLine(tag: Tag): boolean {
  return ['div', 'p', 'tr', 'li'].includes(tag.name) || hasClass(tag, LINE);
}

function spansLines(tag: Tag): boolean {
  const lines = findAll(tag, (inner) => inner.name === 'br' || isLine(inner));
  return lines.length > 1 || lines.some(named('br', 'div'));
}

function standsAlone(tag: Tag): boolean {
  const { parent } = tag;
  if (!parent || /^(p|a|span|li|td|th|dt|h\d)$/.test(parent.name)) return false;
  return parent.children.length < 6 && parent.children.every((child) => isTag(child) || !child.trim());
}

function isCodeBlock(tag: Tag): boolean {
  const { name, attributes } = tag;
  if (name === 'pre' || name === 'xmp') return true;
  const keepsSpaces = /white-space: ?pre(?!-line)/.test(attributes.style ?? '');
  if (name === 'code') {
    if (spansLines(tag)) return true;
    const hasLines = textOf(tag).trim().includes('\n');
    const isMarked = keepsSpaces || hasClass(tag, CODE_CLASS) || LANGUAGE_CLASS.test(classOf(tag));
    return standsAlone(tag) ? hasLines || isMarked : hasLines && isMarked;
  }
  const isMarked =
    CODE_TAG.test(name) ||
    (name === 'table' && hasClass(tag, /^(highlight|js-file-line-container)$/)) ||
    (name === 'div' && (hasClass(tag, CODE_CLASS) || /monospace/.test(attributes.style ?? '') && keepsSpaces));
  return isMarked && !find(tag, named('pre', 'code'));
}

/** Highlighters part lines by a line end, a <br> or an element, and often by two of them. */
function codeOf(block: Tag): string {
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
  return lines.join('\n').replaceAll('\u00a0', ' ');
}

function childrenOf(tag: Tag): Child[] {
  const holdsOnlyTags = /^(table|tbody|tr|ol|ul)$/.test(tag.name);
  if (holdsOnlyTags) return tag.children.filter(isTag);
  // Nextra marks no line: each is a bare span, with no line end between them.
  const isUnmarked =
    tag.name === 'code' &&
    hasClass(tag, /^nextra-code$/) &&
    tag.children.every((child) => isTag(child) && !child.attributes.style);
  return isUnmarked ? tag.children.flatMap((child) => [child, '\n']) : tag.children;
}

function isGutter(tag: Tag): boolean {
  // Prism puts "line-numbers" on the code itself, and Pygments gives numbers in the code other classes.
  if (tag.name === 'pre' || tag.name === 'code') return false;
  const isUnselectable = /user-select: ?none/.test(tag.attributes.style ?? '') || hasClass(tag, /^select-none$/);
  if (!hasClass(tag, GUTTER) && !isUnselectable) return false;
  return /^[\d\s]*$/.test(textOf(tag)) && (tag.name !== 'div' || !find(tag, named('pre')) || hasClass(tag, /no|gutter/));
}

/** A table of two cells, numbers and code, is layout. */
function unwrapNumberedTable(table: Tag): void {
  const cells = findAll(table, named('td', 'th'), true);
  const [numbers, code] = cells.filter(named('td'));
  if (!numbers || !code || cells.length > 3 || !find(code, named('pre'))) return;
  if (!/^1\s*$|^\d+\s+\d[\d\s]*$/.test(textOf(numbers).trim()) && !isGutter(numbers)) return;
  table.name = 'div';
  table.children = cells.filter((cell) => cell !== numbers);
  for (const cell of table.children.filter(isTag)) Object.assign(cell, { name: 'div', parent: table });
}

/** The elements around a block that hold no other block and no prose. */
function wrappersOf(block: Tag, blockCounts: Map<Tag, number>): Tag[] {
  const wrappers: Tag[] = [];
  for (let tag = block.parent; tag && wrappers.length < MOST_WRAPPERS; tag = tag.parent) {
    const isFrame = /^(div|figure|span)$|-/.test(tag.name) && blockCounts.get(tag) === 1;
    const holdsProse = (child: Child): boolean =>
      isTag(child) ? /^(p|h[1-4]|ul|ol|table)$/.test(child.name) && !isCodeBlock(child) : child.trim() !== '';
    if (!isFrame || tag.children.some(holdsProse) || tag.attributes['data-note']) break;
    wrappers.push(tag);
    if (tag.attributes['data-tab']) break;
  }
  return wrappers;
}

function languageOf(tags: Tag[]): string | undefined {
  const stated = tags.map((tag) => {
    const { language, lang, 'data-language': long, 'data-lang': short } = tag.attributes;
    const bare = /^(?:hljs ([a-z]+)|([a-z]+) hljs)$/.exec(classOf(tag));
    const own = tag.name === 'div' ? undefined : lang;
    return long ?? short ?? language ?? LANGUAGE_CLASS.exec(classOf(tag))?.[1] ?? own ?? bare?.[1] ?? bare?.[2];
  });
  return stated.find((name) => name && !/^(default|undefined|none|en)$/.test(name))?.toLowerCase();
}

function takeTitle(block: Tag, wrappers: Tag[], language: string | undefined): string | undefined {
  const frame = wrappers.at(-1);
  const outside = frame ? findAll(frame, (tag) => tag === block || tag.children.some((child) => !isTag(child) && child.trim() !== ''), true) : [];
  const before = outside.slice(0, Math.max(0, outside.indexOf(block)));
  const isCaption = (tag: Tag): boolean => tag.name === 'figcaption' || hasClass(tag, CAPTION);
  let title: string | undefined;
  for (const tag of outside.filter((tag) => tag !== block)) {
    const text = oneLine(textOf(tag));
    const isTitle = isCaption(tag) || (tag.parent && isCaption(tag.parent)) || FILE_NAME.test(text);
    if (text.toLowerCase() === language || hasClass(tag, /^lang$/) || /^cop(y|ied!?)$/i.test(text)) erase(tag);
    else if (!title && isTitle && before.includes(tag) && text.length < 200) {
      title = text;
      erase(tag);
    }
  }
  const stated = [block, ...wrappers].map(({ attributes }) =>
    attributes['data-filename'] ?? attributes['data-title'] ?? attributes.filename ?? attributes.header ?? attributes.path,
  );
  return title ?? stated.find((name) => name && name !== language);
}

/** Reads each block of code, and leaves an empty <pre> that stands for it. */
export function takeCodeBlocks(root: Tag): Map<Tag, CodeBlock> {
  findAll(root, named('table')).forEach(unwrapNumberedTable);
  prune(root, isGutter);
  const blocks = findAll(root, isCodeBlock, true);
  const counts = new Map<Tag, number>();
  for (const block of blocks) {
    for (let tag = block.parent; tag; tag = tag.parent) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  }
  const taken = new Map<Tag, CodeBlock>();
  for (const block of blocks) {
    const wrappers = wrappersOf(block, counts);
    const inner = find(block, named('code'));
    const language = languageOf([inner ?? block, block, ...wrappers]);
    const caption = block.children.filter(isTag).find((tag) => inner && tag !== inner && hasClass(tag, CAPTION) && tag.name === 'div');
    const title = caption ? textOf(caption) : takeTitle(block, wrappers, language);
    prune(block, (tag) => tag === caption || tag.name === 'button' || hasClass(tag, /^copy-?(button|btn)$/i));
    const code = CODE_TAG.test(block.name) ? dedented(codeOf(block)) : withoutBlankEdges(codeOf(block));
    taken.set(block, { code, language, title });
    Object.assign(block, { name: 'pre', children: [] });
  }
  return taken;
}
