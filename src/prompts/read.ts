import { oneLine } from '../system/text.js';
import { fieldKind, YES_OR_NO, type Prompt } from './prompt.js';
import { readClackPrompt } from './read-clack.js';
import { readInquirerPrompt } from './read-inquirer.js';
import type { View } from './screen.js';
import type { InputMode } from './terminal.js';

const SPINNER = /^\s*(?:[\u2800-\u28ff◒◐◓◑]|[-\\|/] )/;
const PROMPT_ENDING = /[?:>›»](?:\s*[([][^()[\]]*[)\]])?$|^(?:press|hit) /i;
const YES_OR_NO_ENDING = new RegExp(`${YES_OR_NO.source}[\\s?:>]*$`, 'i');
const DEFAULT = /(?<=[?:])\s*[([][^()[\]]*[)\]][\s:>]*$|\s+\[[^[\]]*\](?=[?:]$)/;

/** Reads a plain-text prompt: a line that the cursor is still on. */
function readPlain({ lines, cursor, inputOffset }: View, mode?: InputMode): Prompt | undefined {
  const line = lines[cursor.line];
  if (!line || cursor.line < lines.length - 1 || cursor.offset === 0) return undefined;
  const isEdited = inputOffset !== undefined && mode?.isRaw !== false;
  const lead = line.text.slice(0, isEdited ? inputOffset : undefined);
  const shown = oneLine(lead);
  const isConfirm = YES_OR_NO_ENDING.test(shown);
  const isUnechoed = mode !== undefined && !mode.isRaw && !mode.echoes;
  const isCertain = isConfirm || (isEdited && !cursor.hidden);
  if (SPINNER.test(shown) || !(isCertain || PROMPT_ENDING.test(shown))) return undefined;

  const questionText = (text: string): string =>
    oneLine(text)
      .replace(/^\? /, '')
      .replace(YES_OR_NO_ENDING, '')
      .replace(DEFAULT, '')
      .replace(/[\s:>›»]+$/, '');
  // A lone ">" has its question on the line above.
  const above = lines.slice(0, -1).findLast(({ text }) => text.trim() !== '');
  const text = questionText(shown) || questionText(above?.text ?? '') || shown;
  const typedKind = isUnechoed ? 'password' : fieldKind(text);
  return {
    question: { text, kind: isConfirm ? 'confirm' : typedKind, choices: [] },
    row: line.row,
    rows: [],
    input: line.text.slice(lead.length).trim(),
    plain: { lead, isAmbiguous: !isCertain && !isUnechoed },
  };
}

/** The prompt that the screen shows, if any. `mode` rules out what only looks like one. */
export function readPrompt(view: View, mode?: InputMode): Prompt | undefined {
  const drawn =
    mode?.isRaw === false ? undefined : (readClackPrompt(view) ?? readInquirerPrompt(view));
  const prompt = drawn ?? readPlain(view, mode);
  return prompt && { ...prompt, page: view.page };
}

/** The prompt's current state, or undefined once it has closed. */
export function reread(prompt: Prompt, view: View): Prompt | undefined {
  if (prompt.plain) {
    const line = view.lines[view.cursor.line];
    const { lead } = prompt.plain;
    if (line?.row !== prompt.row || !line.text.startsWith(lead.trimEnd())) return undefined;
    return { ...prompt, input: line.text.slice(lead.length).trim() };
  }
  const now = readClackPrompt(view) ?? readInquirerPrompt(view);
  // Typed input that wraps can be mistaken for more of the question.
  return now?.row === prompt.row && now.question.text.startsWith(prompt.question.text)
    ? now
    : undefined;
}
