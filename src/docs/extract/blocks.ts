import { destinationOf, inlineMarkdown } from './inline.js';
import { escapeLineStarts, fenced, label, quoted, type CodeBlock } from './markdown.js';
import { tableBlocks } from './table.js';
import { find, isTag, named, type Child, type Tag } from './tree.js';

const BLOCK =
  /^(address|article|aside|blockquote|body|caption|center|dd|details|div|dl|dt|fieldset|figcaption|figure|footer|form|h[1-6]|header|hr|li|main|ol|p|pre|section|summary|table|td|th|tr|ul)$/;
// Each level indents every line inside it again.
const MAX_INDENTS = 12;

interface Context {
  base: URL;
  code: Map<Tag, CodeBlock>;
  blocks: Set<Tag>;
  indents: number;
}

/**
 * Collects block elements and their ancestors. A custom element or a link may be block or inline.
 */
function collectBlocks(tag: Tag, blocks: Set<Tag>): boolean {
  const { 'data-note': note, 'data-tab': tab, 'data-as': role } = tag.attributes;
  let isBlock = BLOCK.test(role ?? tag.name) || BLOCK.test(tag.name) || Boolean(note ?? tab);
  for (const child of tag.children)
    if (isTag(child) && collectBlocks(child, blocks)) isBlock = true;
  if (isBlock) blocks.add(tag);
  return isBlock;
}

function childBlocks({ children }: Tag, context: Context): string[] {
  const blocks: string[][] = [];
  let run: Child[] = [];
  const endParagraph = (): void => {
    const text = run.length > 0 ? inlineMarkdown(run, context.base) : '';
    if (text !== '') blocks.push([escapeLineStarts(text).replaceAll('\n', '  \n')]);
    run = [];
  };
  for (const child of children) {
    if (isTag(child) && context.blocks.has(child)) {
      endParagraph();
      blocks.push(labelledBlocks(child, context));
    } else run.push(child);
  }
  endParagraph();
  return blocks.flat();
}

function listBlocks(list: Tag, context: Context): string[] {
  const inner = { ...context, indents: context.indents + 1 };
  let number = Math.abs(Number.parseInt(list.attributes.start ?? '') || 1) % 1e8;
  const items = list.children
    .map((child) => childBlocks({ ...list, children: [child] }, inner))
    .filter((blocks) => blocks.length > 0);
  const written = items.map((blocks) => {
    const marker = list.name === 'ol' ? `${number++}. ` : '- ';
    const text = blocks.reduce(
      (all, block) => `${all}${/^(-|1\.) /.test(block) ? '\n' : '\n\n'}${block}`,
    );
    return marker + text.replace(/\n(?=[^\n])/g, `\n${' '.repeat(marker.length)}`);
  });
  return written.length > 0 ? [written.join('\n')] : [];
}

function ownBlocks(tag: Tag, context: Context): string[] {
  const { name } = tag;
  const code = context.code.get(tag);
  if (code) return code.code === '' ? [] : [fenced(code)];
  if (name === 'hr') return ['---'];
  if (name === 'table') return tableBlocks(tag, (cell) => childBlocks(cell, context));
  if (/^[ou]l$/.test(name) && context.indents < MAX_INDENTS) return listBlocks(tag, context);

  const isLine =
    /^(h[1-6]|dt|summary)$/.test(name) || (name === 'a' && destinationOf(tag, context.base));
  if (!isLine || find(tag, named('pre'))) return childBlocks(tag, context);
  const text = inlineMarkdown(
    [name === 'a' || /^h/.test(name) ? tag : { ...tag, name: 'b' }],
    context.base,
  ).replaceAll('\n', ' ');
  if (text === '') return [];
  return [name.startsWith('h') ? `${'#'.repeat(Number(name[1]))} ${text}` : text];
}

function labelledBlocks(tag: Tag, context: Context): string[] {
  const { 'data-note': note, 'data-tab': tab } = tag.attributes;
  const isQuote = (Boolean(note) || tag.name === 'blockquote') && context.indents < MAX_INDENTS;
  const blocks = ownBlocks(tag, isQuote ? { ...context, indents: context.indents + 1 } : context);
  const heading = note ?? tab;
  if (blocks.length === 0) return [];
  const labelled = heading ? [label(heading), ...blocks] : blocks;
  return isQuote ? [quoted(labelled.join('\n\n'))] : labelled;
}

export function markdownOf(content: Tag, code: Map<Tag, CodeBlock>, base: URL): string {
  const blocks = new Set<Tag>();
  collectBlocks(content, blocks);
  return childBlocks(content, { base, code, blocks, indents: 0 }).join('\n\n');
}
