import { oneLine } from '../../system/text.js';

export interface CodeBlock {
  code: string;
  language?: string;
  title?: string;
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}

export function fenced({ code, language, title }: CodeBlock): string {
  const fence = '`'.repeat(Math.max(3, longestBacktickRun(code) + 1));
  const name = oneLine(title ?? '').replace(/["`<>\\]/g, '');
  const known = /^[\w+#.-]{1,30}$/.test(language ?? '') ? language : undefined;
  // The first word is always read as the language.
  const info = name ? `${known ?? 'text'} title="${name}"` : (known ?? '');
  return `${fence}${info}\n${code}\n${fence}`;
}

export function codeSpan(code: string): string {
  const ticks = '`'.repeat(longestBacktickRun(code) + 1);
  const padding = code.startsWith('`') || code.endsWith('`') ? ' ' : '';
  return `${ticks}${padding}${code}${padding}${ticks}`;
}

/** Escapes only what Markdown would act on: snake_case and 2 * 3 stay as they are. */
export function escapeProse(text: string): string {
  return text.replace(
    /\\(?![\p{L}\p{N} ])|`|<(?![\s=\d])|&(?=#?\w{1,32};)|\](?=\()|(?<! )\*|\*(?! )|~(?=~)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu,
    '\\$&',
  );
}

/** Keeps a line of prose from being read as a heading, list, quote, rule or link definition. */
export function escapeLineStarts(text: string): string {
  return text
    .replace(/^(?:#{1,6}(?= |$)|[-+*](?= |$)|>|[-=]+ *$|~~~|\[(?=[^\]\n]{0,999}\]:))/gm, '\\$&')
    .replace(/^(\d{1,9})([.)])(?= |$)/gm, '$1\\$2');
}

export function quoted(text: string): string {
  return text
    .split('\n')
    .map((line) => (line === '' ? '>' : `> ${line}`))
    .join('\n');
}

/** A title in bold. Its code spans stay as they are. */
export function label(text: string): string {
  const parts = oneLine(text).split(/((?<![`\\])`[^`]{1,300}`(?!`))/);
  return `**${parts.map((part, at) => (at % 2 ? part : escapeProse(part))).join('')}**`;
}

/** Writes an image as Markdown. A decorative image, which has an empty `alt`, is dropped. */
export function image(alt: string | undefined, destination: string | undefined): string {
  if (alt?.trim() === '') return '';
  const text = escapeProse(oneLine(alt ?? '')).replace(/\\?[[\]]/g, (mark) => `\\${mark.at(-1)}`);
  return destination === undefined ? text : `![${text}](${destination})`;
}

/** "Warning", or "Warning: Back up first" where the title says more than the kind. */
export function noteHeading(kind: string, title: string = ''): string {
  const name = kind.charAt(0).toUpperCase() + kind.slice(1).toLowerCase();
  if (title === '' || title.toLowerCase() === kind.toLowerCase()) return name;
  return title.toLowerCase().includes(kind.toLowerCase()) ? title : `${name}: ${title}`;
}

export function withoutBlankEdges(code: string): string {
  const lines = code.split('\n');
  const hasText = (line: string): boolean => line.trim() !== '';
  return lines.slice(lines.findIndex(hasText), lines.findLastIndex(hasText) + 1).join('\n');
}

/** Code without the indentation of the markup around it. */
export function dedented(code: string): string {
  const lines = withoutBlankEdges(code).split('\n');
  const margin = lines
    .map((line) => line.search(/\S/))
    .reduce((least, indent) => (indent < 0 ? least : Math.min(least, indent)), Infinity);
  return lines.map((line) => line.slice(margin)).join('\n');
}
