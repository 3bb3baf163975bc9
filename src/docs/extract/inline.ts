import { absolute, asDestination } from './links.js';
import { codeSpan, escapeProse, image } from './markdown.js';
import { isTag, textOf, type Child, type Tag } from './tree.js';

const MARKS = new Map([
  ['strong', '**'],
  ['b', '**'],
  ['em', '*'],
  ['i', '*'],
  ['del', '~~'],
  ['s', '~~'],
]);

interface Piece {
  text: string;
  kind: 'prose' | 'code' | 'markup';
}

function collapsed(text: string): string {
  return text.replace(/[\u200b\u00ad]/g, '').replace(/\s+/g, ' ');
}

/** Markdown wants the spaces outside of its marks. */
function wrapped(text: string, wrap: (inner: string) => string): string {
  const inner = text.trim();
  if (inner === '') return text;
  return `${/^\s/.test(text) ? ' ' : ''}${wrap(inner)}${/\s/.test(text.slice(-1)) ? ' ' : ''}`;
}

export function destinationOf({ attributes: { href } }: Tag, base: URL): string | undefined {
  const url = /^#(?!!?\/)/.test(href ?? '') ? undefined : absolute(href, base);
  return url && asDestination(url);
}

function imageOf({ attributes }: Tag, base: URL): string {
  if (attributes['aria-hidden'] === 'true' || attributes.role === 'presentation') return '';
  // An image that loads late has a data: URL in `src` until then.
  const source = [attributes['data-src'], attributes.src]
    .map((src) => absolute(src || undefined, base))
    .find(Boolean);
  return image(attributes.alt, source && asDestination(source));
}

/** An element's text on one line, with its code in backticks. */
export function titleText(tag: Tag | undefined): string {
  const text = (child: Child): string => {
    if (!isTag(child)) return child;
    return child.name === 'code'
      ? wrapped(textOf(child), codeSpan)
      : child.children.map(text).join('');
  };
  return tag ? collapsed(text(tag)).trim() : '';
}

/** Prose is escaped only once it is joined, since a page may spread `<script>` over elements. */
function written(pieces: Piece[]): string {
  return pieces
    .map(({ text, kind }, index) => {
      if (kind === 'markup') return text;
      if (kind === 'code') return wrapped(collapsed(text), codeSpan);
      const prose = escapeProse(collapsed(text));
      return pieces[index + 1]?.text.startsWith('[') ? prose.replace(/!$/, '\\!') : prose;
    })
    .reduce<string[]>((parts, part) => {
      // Two code spans that touch would be read as one that never closes.
      if (part.startsWith('`') && parts.at(-1)?.endsWith('`')) parts.push(' ');
      if (part !== '') parts.push(part);
      return parts;
    }, [])
    .join('');
}

function markup(children: Child[], base: URL, active: string[]): string {
  const pieces: Piece[] = [];
  const add = (text: string, kind: Piece['kind']): void => {
    const last = pieces.at(-1);
    if (last?.kind === 'prose' && kind === 'prose') last.text += text;
    else if (text !== '') pieces.push({ text, kind });
  };
  const visit = (child: Child): void => {
    if (!isTag(child)) return add(child, 'prose');
    const { name, attributes } = child;
    if (name === 'br') return add('\n', 'markup');
    if (['code', 'kbd', 'samp', 'tt'].includes(name)) return add(textOf(child), 'code');
    if (name === 'img') return add(imageOf(child, base), 'markup');
    if (attributes.type === 'checkbox' && child.parent?.name === 'li') {
      return add(attributes.checked === undefined ? '[ ] ' : '[x] ', 'markup');
    }
    const destination = name === 'a' && !active.includes('a') && destinationOf(child, base);
    const mark = MARKS.get(name);
    if (destination) {
      const text = markup(child.children, base, [...active, 'a']).replaceAll('\n', ' ');
      add(
        wrapped(text, (inner) => `[${inner}](${destination})`),
        'markup',
      );
    } else if (mark && !active.includes(mark)) {
      const text = markup(child.children, base, [...active, mark]);
      add(
        wrapped(text, (inner) => `${mark}${inner}${mark}`),
        'markup',
      );
    } else {
      const isApart = /^(div|p|li|h\d)$/.test(name);
      if (isApart) add(' ', 'prose');
      child.children.forEach(visit);
      if (isApart) add(' ', 'prose');
    }
  };
  children.forEach(visit);
  return written(pieces);
}

/** Text and its marks as Markdown, with a line end for each <br>. */
export function inlineMarkdown(children: Child[], base: URL): string {
  const lines = markup(children, base, []).split('\n');
  return lines
    .map((line) => line.replace(/ {2,}/g, ' ').trim())
    .filter(Boolean)
    .join('\n');
}
