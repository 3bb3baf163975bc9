import type { ManualAction } from '../recipes/schema.js';
import { renderTemplate } from '../system/own-package.js';
import { oneLine, printable } from '../system/text.js';

const NOTHING_TO_DO = 'Nothing to do by hand.';

export interface OpenAction {
  library: string;
  what: string;
}

/** One line that Markdown shows as it is: no tag, link or code span can form. */
function asText(text: string): string {
  return oneLine(text).replace(/[\\<[`*]/g, '\\$&');
}

function unescaped(markdown: string): string {
  return markdown.replace(/\\([^\w\s]|_)/g, '$1');
}

/** Formatters wrap and escape; the words stay. */
function words(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, '');
}

function headingOf(line: string): string | undefined {
  const heading = /^##\s+(.*?)\s*$/.exec(line)?.[1];
  return heading && unescaped(heading);
}

/** The checklist with a library's actions. It only adds, so ticks and notes survive. */
export function withActions(
  text: string | undefined,
  library: string,
  actions: readonly ManualAction[],
): string {
  const lines = (text ?? renderTemplate('actions.md')).trimEnd().split('\n');
  const start = lines.findIndex((line) => headingOf(line)?.toLowerCase() === library.toLowerCase());
  const next = lines.findIndex((line, index) => index > start && /^##?\s/.test(line));
  const end = next < 0 ? lines.length : next;
  const section = start < 0 ? [] : lines.slice(start, end);
  const items = actions
    .filter(({ what }) => !words(section.join('')).includes(words(oneLine(what))))
    .map((action) => {
      const values = Object.entries(action).map(([key, value]) => [key, asText(value)] as const);
      return renderTemplate('action.md', Object.fromEntries(values)).trimEnd();
    });

  if (start < 0) {
    const body = items.join('\n') || NOTHING_TO_DO;
    return `${lines.join('\n')}\n\n## ${asText(library)}\n\n${body}\n`;
  }
  if (items.length === 0) return text ?? '';
  const kept = section
    .filter((line) => line.trim() !== NOTHING_TO_DO)
    .join('\n')
    .trimEnd();
  const rest = end < lines.length ? ['', ...lines.slice(end)] : [];
  return `${[...lines.slice(0, start), kept, '', ...items, ...rest].join('\n')}\n`;
}

/** The unticked items, the user's own among them. */
export function openActions(text: string = ''): OpenAction[] {
  const open: OpenAction[] = [];
  let library = '';
  let isInCode = false;
  for (const line of printable(text).split('\n')) {
    if (/^\s*(```|~~~)/.test(line)) isInCode = !isInCode;
    if (isInCode) continue;
    library = headingOf(line) ?? library;
    const what = /^\s*(?:[-*+]|\d+[.)])\s+\[\s?\]\s+(.+)/.exec(line)?.[1];
    if (what) open.push({ library, what: oneLine(unescaped(what)) });
  }
  return open;
}
