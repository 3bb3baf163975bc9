import { oneLine } from '../system/text.js';
import { fieldKind, labelsOf, YES_OR_NO, type Prompt, type Row } from './prompt.js';
import type { Question } from './question.js';
import { inputOf, joined, labelOf } from './read-styled.js';
import { SIZE, slice, type Styled, type View } from './screen.js';

const HEAD = /^\? +(?=\S)/;
const ANY_MARK = /^[^\p{L}\p{N}\s]* +/u;
const CLOSED_OR_BUSY = /^[✔√✖\u2800-\u28ff]/;
const KEY_HELP = /↑|↓|\((?:Use arrow|Press <|Move up)/;
const MASKED = /\[input is (?:masked|hidden)\]/;
const AFTER_WORDS = new RegExp(`${KEY_HELP.source}|${MASKED.source}| [‣›»…](?: |$)`);
const CHOICE = /^([❯▸›>]?)\s*(?:([◯◉✔√]|\([ *]\)) +)?/;
const GREEN = 2;
const REDS: readonly (number | undefined)[] = [1, 5, 9];

function markLength({ text }: Styled): number {
  return ANY_MARK.exec(text)?.[0].length ?? 0;
}

function isValidationError({ text, styles }: Styled): boolean {
  return /^(?:>>?|[❯▸›]) /.test(text) && REDS.includes(styles[0]?.color);
}

function rowsOf(body: readonly Styled[]): Row[] {
  const candidates = body.filter(
    (line) => /[^\s─-]/.test(line.text) && !KEY_HELP.test(line.text) && !isValidationError(line),
  );
  const hasPointer = candidates.some(({ text }) => CHOICE.exec(text)?.[1]);
  const rows = candidates.flatMap((line): Row[] => {
    const [lead = '', pointer, box] = CHOICE.exec(line.text) ?? [];
    // Under a list with a pointer, a line that is not indented is a description.
    if (hasPointer && lead === '') return [];
    const rest = slice(line, lead.length);
    const isActive = hasPointer ? Boolean(pointer) : rest.styles.some(({ underline }) => underline);
    if (box === undefined) return [{ label: labelOf(rest), isActive }];
    // A check mark is drawn on every row, and only its color shows whether it is ticked.
    const isGreen = line.styles[lead.indexOf(box)]?.color === GREEN;
    const isTicked = /[✔√]/.test(box) ? isGreen : /[◉*]/.test(box);
    return [{ label: labelOf(rest), isActive, isTicked }];
  });
  const boxes = rows.filter(({ isTicked }) => isTicked !== undefined);
  if (boxes.some(({ isActive }) => isActive)) return boxes;
  return rows.some(({ isActive }) => isActive) ? rows : [];
}

/** Where the question's text ends. It is bold, and what follows it is not. */
function endOfQuestion({ text, styles }: Styled): number {
  const marks = [AFTER_WORDS, YES_OR_NO].map((mark) => text.search(mark)).filter((at) => at > 0);
  const limit = Math.min(text.length, ...marks);
  return styles.slice(0, limit).findLastIndex(({ bold }) => bold) + 1 || limit;
}

/** "no / yes", with the chosen side underlined. */
function toggleOf(field: Styled): Row[] {
  const divider = field.text.indexOf(' / ');
  if (divider < 0) return [];
  const sides = [slice(field, divider + 3), slice(field, 0, divider)].map(({ text, styles }) => ({
    label: text.trim(),
    isActive: styles.some(({ underline }) => underline),
  }));
  return sides.some(({ isActive }) => isActive) ? sides : [];
}

/** Whether the next line starts with a word that did not fit on this one. */
function overflows(line: string = '', next: string = ''): boolean {
  const [word = ''] = next.trimStart().split(' ');
  return !/^[❯▸›>]/.test(next) && line.length + word.length >= SIZE.cols - 1;
}

function readFrom(start: number, { lines, cursor }: View): Prompt | undefined {
  const head = lines[start];
  if (!head || cursor.line < start) return undefined;

  const isFull = ({ text }: Styled): boolean => text.length >= SIZE.cols;
  // The question continues while lines start in bold or fill the width.
  const lastWorded = lines.findLastIndex(
    ({ text, styles }, index) =>
      index > start &&
      lines.slice(start + 1, index).every((line) => line.text === '' || line.styles[0]?.bold) &&
      styles[0]?.bold &&
      !KEY_HELP.test(text.slice(0, 2)),
  );
  let end = Math.max(start, lastWorded) + 1;
  while (end <= cursor.line && overflows(lines[end - 1]?.text, lines[end]?.text)) end++;
  const body = lines.slice(end);
  const rows = rowsOf(body);
  // A finished prompt may keep its mark, but leaves the cursor on a line below.
  const isLeft = lines[cursor.line]?.text.trim() === '' && cursor.line === lines.length - 1;
  const hasHelp = body.some(({ text }) => KEY_HELP.test(text));
  if (cursor.line >= end && (isLeft || (rows.length === 0 && !hasHelp))) return undefined;

  const heading = slice(joined(lines.slice(start, end), isFull), markLength(head));
  const wordsEnd = endOfQuestion(heading);
  const text = oneLine(heading.text.slice(0, wordsEnd));
  const after = slice(heading, wordsEnd);
  const field = slice(after, /^.*? ?[‣›»…](?: |$)/.exec(after.text)?.[0].length ?? 0);
  const validationError = body.find(isValidationError)?.text.replace(/^\S+ /, '').trim();
  const prompt = (kind: Question['kind'], shown: Row[]): Prompt => {
    const question = { text, kind, choices: labelsOf(rows) };
    return { question, row: head.row, rows: shown, input: inputOf(field), validationError };
  };

  if (rows.some(({ isTicked }) => isTicked !== undefined)) return prompt('multi-select', rows);
  if (rows.length > 0 || hasHelp) return prompt(cursor.hidden ? 'select' : 'search', rows);
  const toggle = toggleOf(field);
  if (toggle.length > 0 || after.text.search(YES_OR_NO) === 0) return prompt('confirm', toggle);
  return prompt(MASKED.test(after.text) ? 'password' : fieldKind(text), []);
}

function isBoldHead(line: Styled): boolean {
  const isOther = CLOSED_OR_BUSY.test(line.text) || /^[❯▸›>↑]/.test(line.text);
  return !isOther && line.styles[markLength(line)]?.bold === true;
}

/**
 * Reads an Inquirer-style prompt: it opens with "?", and has its input beside it or its choices
 * below.
 */
export function readInquirerPrompt(view: View): Prompt | undefined {
  const marked = readFrom(
    view.lines.findLastIndex(({ text }) => HEAD.test(text)),
    view,
  );
  if (marked) return marked;
  // With a custom prefix instead of "?", only a list with an active row is certainly a question.
  const unmarked = readFrom(view.lines.findLastIndex(isBoldHead), view);
  return view.cursor.hidden && unmarked?.rows.length ? unmarked : undefined;
}
