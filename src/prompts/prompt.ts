import type { Question } from './question.js';

export interface Row {
  label: string;
  isActive: boolean;
  /** Undefined where the row has no box to tick. */
  isTicked?: boolean;
}

/** A question as the screen shows it now. */
export interface Prompt {
  question: Question;
  /** The screen row on which it starts. */
  row: number;
  /** Distinguishes it from a prompt that was on the same row before the screen was cleared. */
  page?: number;
  /** The visible choices of a list, or the two sides of a toggle with "yes" first. */
  rows: Row[];
  /** What is typed or pre-filled. */
  input: string;
  /** The installer's validation message for the last reply. */
  validationError?: string;
  /** Only for a plain line: the text before the input, and whether it could be just progress output. */
  plain?: { lead: string; isAmbiguous: boolean };
}

export const YES_OR_NO: RegExp = /\s*[([](?:y(?:es)?\s*[/|]\s*no?|no?\s*[/|]\s*y(?:es)?|y)[)\]]/i;
const SECRET = /pass(?:word|phrase)|\bsecret\b|\b(?:access|api|auth|license)[ _-]?(?:key|token)/i;

/** An empty password field looks like any other field, so the question's text decides. */
export function fieldKind(text: string): 'text' | 'password' {
  return SECRET.test(text) ? 'password' : 'text';
}

export function activeRow(prompt: Prompt | undefined): Row | undefined {
  return prompt?.rows.find(({ isActive }) => isActive);
}

export function labelsOf(rows: readonly Row[]): string[] {
  return rows.map(({ label }) => label);
}

export function isList({ kind }: Question): boolean {
  return kind === 'select' || kind === 'multi-select' || kind === 'search';
}
