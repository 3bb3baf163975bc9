import { LEGACY_ACTION_PHRASES } from '../recipes/catalog/legacy-actions.js';
import type { ManualAction } from '../recipes/schema.js';
import { asMarkdownText, unescapedMarkdown, wordsOf } from '../system/markdown.js';
import { renderTemplate } from '../system/own-package.js';
import { oneLine, printable } from '../system/text.js';

const NOTHING_TO_DO = 'Nothing to do by hand.';
/** Starts the line for a library that was not shown to work. */
const NO_ACTION_KNOWN = 'No manual action is known.';

const GENERATED_ITEM =
  /^[-*] \[.\] .*\n\s+[-*] When: .*\n\s+[-*] If skipped: .*\n\s+[-*] To verify: .*\n?/gm;

/** Ends the first line of an action that has an id. In the action's own text, `<` is escaped. */
const ID_COMMENT = / <!-- action: [\w.-]+ -->/;

export interface OpenAction {
  library: string;
  what: string;
}

function isStatusLine(line: string): boolean {
  return line.trim() === NOTHING_TO_DO || line.startsWith(NO_ACTION_KNOWN);
}

function headingOf(line: string): string | undefined {
  const heading = /^##\s+(.*?)\s*$/.exec(line)?.[1];
  return heading && unescapedMarkdown(heading);
}

function sectionOf(lines: string[], library: string): { start: number; end: number } {
  const start = lines.findIndex((line) => headingOf(line)?.toLowerCase() === library.toLowerCase());
  const next = lines.findIndex((line, index) => index > start && /^##?\s/.test(line));
  return { start, end: next < 0 ? lines.length : next };
}

function idComment(id: string | undefined): string {
  return id === undefined ? '' : ` <!-- action: ${id} -->`;
}

/** An action is found by its id. One that was written without an id is found by its text. */
function isListed({ id, what }: ManualAction, section: string): boolean {
  if (id !== undefined && section.includes(idComment(id))) return true;
  const texts = [oneLine(what), LEGACY_ACTION_PHRASES.get(id ?? '') ?? []].flat();
  return texts.some((text) => wordsOf(section).includes(wordsOf(text)));
}

/** The checklist with a library's actions. It only adds, so ticks and notes survive. */
export function withActions(
  text: string | undefined,
  library: string,
  actions: readonly ManualAction[],
  notTried?: string,
): string {
  const lines = (text ?? renderTemplate('actions.md')).trimEnd().split('\n');
  const { start, end } = sectionOf(lines, library);
  const section = start < 0 ? [] : lines.slice(start, end);
  const items = actions
    .filter((action) => !isListed(action, section.join('\n')))
    .map(({ id, ...action }) => {
      const values = Object.entries(action).map(
        ([key, value]) => [key, asMarkdownText(value)] as const,
      );
      return renderTemplate('action.md', {
        ...Object.fromEntries(values),
        id: idComment(id),
      }).trimEnd();
    });

  if (start < 0) {
    const body =
      items.join('\n') ||
      (notTried ? `${NO_ACTION_KNOWN} ${asMarkdownText(notTried)}` : NOTHING_TO_DO);
    return `${lines.join('\n')}\n\n## ${asMarkdownText(library)}\n\n${body}\n`;
  }
  if (items.length === 0) return text ?? '';
  const kept = section
    .filter((line) => !isStatusLine(line))
    .join('\n')
    .trimEnd();
  const rest = end < lines.length ? ['', ...lines.slice(end)] : [];
  return `${[...lines.slice(0, start), kept, '', ...items, ...rest].join('\n')}\n`;
}

/** The unticked items, including those that the user wrote. */
export function openActions(text: string = ''): OpenAction[] {
  const open: OpenAction[] = [];
  let library = '';
  let isInCode = false;
  for (const line of printable(text).split('\n')) {
    if (/^\s*(```|~~~)/.test(line)) isInCode = !isInCode;
    if (isInCode) continue;
    library = headingOf(line) ?? library;
    const what = /^\s*(?:[-*+]|\d+[.)])\s+\[\s?\]\s+(.+)/.exec(line)?.[1];
    if (what)
      open.push({ library, what: oneLine(unescapedMarkdown(what.replace(ID_COMMENT, ''))) });
  }
  return open;
}

/** The checklist without a library's actions. Lines that the user added stay. Undefined if nothing is left. */
export function withoutActions(text: string, library: string): string | undefined {
  const lines = text.trimEnd().split('\n');
  const { start, end } = sectionOf(lines, library);
  if (start < 0) return text;
  const section = lines
    .slice(start + 1, end)
    .filter((line) => !isStatusLine(line))
    .join('\n');
  const rest = section.replace(GENERATED_ITEM, '').trim();
  const kept = rest === '' ? [] : [lines[start], '', rest, ''];
  const left = `${[...lines.slice(0, start), ...kept, ...lines.slice(end)].join('\n').trimEnd()}\n`;
  return wordsOf(left) === wordsOf(renderTemplate('actions.md')) ? undefined : left;
}
