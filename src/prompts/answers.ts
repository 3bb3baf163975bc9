import { IntegrateError } from '../system/errors.js';
import { oneLine } from '../system/text.js';

export interface Answer {
  pattern: string;
  /** Empty accepts the default, or selects nothing. */
  reply: string;
  /** The pattern is the whole question, and never a regular expression. */
  exact?: boolean;
}

/** Normalizes case and whitespace. */
export function comparable(text: string): string {
  return oneLine(text).toLowerCase();
}

/** Reads `PATTERN=REPLY`, where `\=` is an equals sign in the pattern. */
export function parseAnswer(text: string): Answer {
  const split = text.search(/(?<!\\)=/);
  const pattern = text.slice(0, Math.max(split, 0)).replaceAll('\\=', '=');
  if (pattern.trim() === '') {
    // The text is not quoted, since it may be a password.
    throw new IntegrateError(
      'invalid-option',
      split < 0 ? 'An --answer has no "=".' : 'An --answer has nothing before its "=".',
      "Give some words of the question, then the reply: --answer 'Which theme=Azure'",
    );
  }
  return { pattern, reply: text.slice(split + 1) };
}

function matches(question: string, { pattern, exact }: Answer): boolean {
  if (exact) return comparable(question) === comparable(pattern);
  if (comparable(question).includes(comparable(pattern))) return true;
  try {
    return new RegExp(pattern, 'i').test(oneLine(question));
  } catch {
    return false;
  }
}

export function findAnswer(question: string, answers: readonly Answer[]): Answer | undefined {
  return answers.find((answer) => matches(question, answer));
}
