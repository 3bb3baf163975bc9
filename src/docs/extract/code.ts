import { oneLine } from '../../system/text.js';
import { codeOf, isLine, removeLineNumbers } from './code-lines.js';
import { dedented, withoutBlankEdges, type CodeBlock } from './markdown.js';
import { classOf, erase, find, findAll, hasClass, isTag, named, prune, textOf } from './tree.js';
import type { Child, Tag } from './tree.js';

const CODE_CLASS =
  /^(code-?block|code-?snippet|sourceCode|hljs|prism-code|shiki|cm-content|codeBlockLines\w*)$/i;
const CODE_TAG = /^(docs-code|code-(example|pane|snippet|block))$/;
const CAPTION = /file-?name|code-?(block)?-?(title|header|caption)|^(title|caption-text)$/i;
const FILE_NAME = /^[\w@.~/[\]$-]*\.[a-z][\w-]{0,12}$/i;
const LANGUAGE_CLASS =
  /(?:^|\s)(?:language-|lang-|highlight-(?:source-|text-)?|brush: ?|sourceCode )([\w+#-]+)/;
const MAX_WRAPPERS = 5;

function spansLines(tag: Tag): boolean {
  const lines = findAll(tag, (inner) => inner.name === 'br' || isLine(inner));
  return lines.length > 1 || lines.some(named('br', 'div'));
}

function standsAlone(tag: Tag): boolean {
  const { parent } = tag;
  if (!parent || /^(p|a|span|li|td|th|dt|h\d)$/.test(parent.name)) return false;
  return (
    parent.children.length < 6 && parent.children.every((child) => isTag(child) || !child.trim())
  );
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
    (name === 'div' &&
      (hasClass(tag, CODE_CLASS) || (/monospace/.test(attributes.style ?? '') && keepsSpaces)));
  return isMarked && !find(tag, named('pre', 'code'));
}

/** The elements around a block that hold no other block and no prose. */
function wrappersOf(block: Tag, blockCounts: Map<Tag, number>): Tag[] {
  const wrappers: Tag[] = [];
  for (let tag = block.parent; tag && wrappers.length < MAX_WRAPPERS; tag = tag.parent) {
    if (blockCounts.get(tag) !== 1 || !/^(div|figure|span)$|-/.test(tag.name)) break;
    const holdsProse = (child: Child): boolean =>
      isTag(child)
        ? /^(p|h[1-4]|ul|ol|table)$/.test(child.name) && !isCodeBlock(child)
        : child.trim() !== '';
    if (tag.children.some(holdsProse) || tag.attributes['data-note']) break;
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
    return (
      long ??
      short ??
      language ??
      LANGUAGE_CLASS.exec(classOf(tag))?.[1] ??
      own ??
      bare?.[1] ??
      bare?.[2]
    );
  });
  return stated.find((name) => name && !/^(default|undefined|none|en)$/.test(name))?.toLowerCase();
}

function takeTitle(block: Tag, wrappers: Tag[], language: string | undefined): string | undefined {
  const frame = wrappers.at(-1);
  const outside = frame
    ? findAll(
        frame,
        (tag) =>
          tag === block || tag.children.some((child) => !isTag(child) && child.trim() !== ''),
        true,
      )
    : [];
  const before = outside.slice(0, Math.max(0, outside.indexOf(block)));
  const isCaption = (tag: Tag): boolean => tag.name === 'figcaption' || hasClass(tag, CAPTION);
  let title: string | undefined;
  for (const tag of outside.filter((tag) => tag !== block)) {
    const text = oneLine(textOf(tag));
    const isTitle = isCaption(tag) || (tag.parent && isCaption(tag.parent)) || FILE_NAME.test(text);
    if (text.toLowerCase() === language || hasClass(tag, /^lang$/) || /^cop(y|ied!?)$/i.test(text))
      erase(tag);
    else if (!title && isTitle && before.includes(tag) && text.length < 200) {
      title = text;
      erase(tag);
    }
  }
  const stated = [block, ...wrappers].map(
    ({ name, attributes }) =>
      attributes['data-filename'] ??
      attributes['data-title'] ??
      attributes.filename ??
      (name === 'pre' ? attributes.name : undefined) ??
      attributes.header ??
      attributes.path,
  );
  return title ?? stated.find((name) => name && name !== language);
}

/** Extracts each code block, and leaves an empty <pre> as its placeholder. */
export function takeCodeBlocks(root: Tag): Map<Tag, CodeBlock> {
  removeLineNumbers(root);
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
    const caption = block.children
      .filter(isTag)
      .find((tag) => inner && tag !== inner && hasClass(tag, CAPTION) && tag.name === 'div');
    const title = caption ? textOf(caption) : takeTitle(block, wrappers, language);
    prune(
      block,
      (tag) => tag === caption || tag.name === 'button' || hasClass(tag, /^copy-?(button|btn)$/i),
    );
    const code = CODE_TAG.test(block.name)
      ? dedented(codeOf(block))
      : withoutBlankEdges(codeOf(block));
    taken.set(block, { code, language, title });
    Object.assign(block, { name: 'pre', children: [] });
  }
  return taken;
}
