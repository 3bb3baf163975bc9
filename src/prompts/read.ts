import { oneLine } from '../system/text.js';
import { fieldKind, YES_OR_NO, type Prompt } from './prompt.js';
import { readFramed } from './read-framed.js';
import { readMarked } from './read-marked.js';
import type { View } from './screen.js';
import type { InputMode } from './terminal.js';

const SPINNER = /^\s*(?:[\u2800-\u28ff◒◐◓◑]|[-\\|/] )/;
const INVITING = /[?:>›»](?:\s*[([][^()[\]]*[)\]])?$|^(?:press|hit) /i;
const CONFIRMING = new RegExp(`${YES_OR_NO.source}[\\s?:>]*$`, 'i');
const DEFAULT = /(?<=[?:])\s*[([][^()[\]]*[)\]][\s:>]*$|\s+\[[^[\]]*\](?=[?:]$)/;

/** Reads a bare line that the cursor still stands on. */
function readPlain({ lines, cursor, inputOffset }: View, mode?: InputMode): Prompt | undefined {
  const line = lines[cursor.line];
  if (!line || cursor.line < lines.length - 1 || cursor.offset === 0) return undefined;
  const isEdited = inputOffset !== undefined && mode?.isRaw !== false;
  const lead = line.text.slice(0, isEdited ? inputOffset : undefined);
  const shown = oneLine(lead);
  const isConfirm = CONFIRMING.test(shown);
  const isUnechoed = mode !== undefined && !mode.isRaw && !mode.echoes;
  const isCertain = isConfirm || (isEdited && !cursor.hidden);
  if (SPINNER.test(shown) || !(isCertain || INVITING.test(shown))) return undefined;

  const wordsOf = (text: string): string =>
    oneLine(text)
      .replace(/^\? /, '')
      .replace(CONFIRMING, '')
      .replace(DEFAULT, '')
      .replace(/[\s:>›»]+$/, '');
  // A lone ">" stands under its question.
  const above = lines.slice(0, -1).findLast(({ text }) => text.trim() !== '');
  const text = wordsOf(shown) || wordsOf(above?.text ?? '') || shown;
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
  const drawn = mode?.isRaw === false ? undefined : (readFramed(view) ?? readMarked(view));
  const prompt = drawn ?? readPlain(view, mode);
  return prompt && { ...prompt, page: view.page };
}

/** The same prompt as it stands now, or undefined once it is closed. */
export function reread(prompt: Prompt, view: View): Prompt | undefined {
  if (prompt.plain) {
    const line = view.lines[view.cursor.line];
    const { lead } = prompt.plain;
    if (line?.row !== prompt.row || !line.text.startsWith(lead.trimEnd())) return undefined;
    return { ...prompt, input: line.text.slice(lead.length).trim() };
  }
  const now = readFramed(view) ?? readMarked(view);
  // Typed input that wraps can be taken for more of the question.
  return now?.row === prompt.row && now.question.text.startsWith(prompt.question.text)
    ? now
    : undefined;
}
