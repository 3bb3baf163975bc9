import { oneLine } from '../system/text.js';
import { fieldKind, labelsOf, type Prompt, type Row } from './prompt.js';
import type { Question } from './question.js';
import { GREY, inputOf, joined, labelOf } from './read-styled.js';
import { SIZE, slice, type Styled, type View } from './screen.js';

const HEAD = /^[◆▲] {2}/;
const BAR = /^[│└](?: {2}|$)/;
const BAR_WIDTH = 3;
const CHOICE = /^[\s│└]*([●○◻◼]) /;
const TOGGLE = /^([●○]) (.+) \/ ([●○]) (.+)$/;
const SEARCH = /^Search: ?/;

function rowOf(line: Styled): Row[] {
  const [lead, mark] = CHOICE.exec(line.text) ?? [];
  if (lead === undefined) return [];
  const rest = slice(line, lead.length);
  const label = labelOf(rest);
  if (mark === '●' || mark === '○') return [{ label, isActive: mark === '●' }];
  const isActive = !rest.styles[0]?.dim && rest.styles[0]?.color !== GREY;
  return [{ label, isActive, isTicked: mark === '◼' }];
}

function hasCaret({ text, styles }: Styled): boolean {
  return text.includes('█') || styles.some(({ highlighted }) => highlighted);
}

/** Reads a Clack-style prompt: it opens with "◆", runs down a "│" bar and closes with "└". */
export function readClackPrompt({ lines, cursor }: View): Prompt | undefined {
  const start = lines.findLastIndex(({ text }) => HEAD.test(text));
  const head = lines[start];
  // Finished messages use the same symbols, but show the cursor again.
  if (!head || !cursor.hidden) return undefined;
  const frame = lines.slice(start).filter(({ text }) => text.trim() !== '');
  const isRejected = head.text.startsWith('▲');
  const end = frame.findLastIndex(({ text }) => text.startsWith('└'));
  if (end < 0 || (end < frame.length - 1 && !isRejected)) return undefined;

  const inner = frame.map((line) =>
    line === head || BAR.test(line.text) ? slice(line, BAR_WIDTH) : line,
  );
  const bodyStart = inner.findIndex(
    (line, index) =>
      index > 0 &&
      (CHOICE.test(line.text) || /^(?:Search:|\.{3}$)/.test(line.text) || hasCaret(line)),
  );
  const first = inner[bodyStart];
  if (!first) return undefined;

  const isFull = ({ text }: Styled): boolean => text.length >= SIZE.cols - BAR_WIDTH;
  const text = oneLine(joined(inner.slice(0, bodyStart), isFull).text);
  const footer = inner.slice(end).map((line) => oneLine(line.text));
  const validationError = isRejected ? (footer.find(Boolean) ?? '') : undefined;
  const prompt = (kind: Question['kind'], rows: Row[], input: string = ''): Prompt => {
    const choices = kind === 'confirm' ? [] : labelsOf(rows);
    return { question: { text, kind, choices }, row: head.row, rows, input, validationError };
  };

  const [, yesMark, yes, noMark, no] = TOGGLE.exec(first.text.trim()) ?? [];
  if (yes !== undefined && no !== undefined) {
    return prompt('confirm', [
      { label: yes, isActive: yesMark === '●' },
      { label: no, isActive: noMark === '●' },
    ]);
  }
  const rows = inner.slice(bodyStart).flatMap(rowOf);
  if (rows.some(({ isTicked }) => isTicked !== undefined)) return prompt('multi-select', rows);
  const [searchLabel] = SEARCH.exec(first.text) ?? [];
  if (searchLabel) return prompt('search', rows, inputOf(slice(first, searchLabel.length)));
  return rows.length > 0 ? prompt('select', rows) : prompt(fieldKind(text), [], inputOf(first));
}
