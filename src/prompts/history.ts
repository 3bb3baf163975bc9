import { oneLine, shorten } from '../system/text.js';
import type { Prompt } from './prompt.js';
import type { Question } from './question.js';
import type { View } from './screen.js';

const OBJECTION =
  /\b(?:invalid|incorrect|wrong|error|sorry|required|must|cannot|try again|not (?:a )?valid|not allowed|please (?:enter|answer|type|choose))\b/i;
/** A question that returns more often than this in the same setting is a loop. */
const MOST_REPEATS = 4;
const MOST_IN_ANY_SETTING = 100;

export interface Exchange {
  question: Question;
  reply: string | undefined;
}

/** Holds replies back until what the installer does next shows that it took them. */
export class History {
  private pending: Exchange[] = [];
  private last: Prompt | undefined;
  private readonly settings = new Map<string, string[]>();

  constructor(private readonly onAccepted: (exchange: Exchange) => void) {}

  add(prompt: Prompt, exchange: Exchange | undefined): void {
    this.last = prompt;
    if (exchange) this.pending.push(exchange);
  }

  /** This is the prompt that was just answered, and it has not closed. */
  isStillOpen({ row, question }: Prompt): boolean {
    return row === this.last?.row && question.text === this.last.question.text;
  }

  /** Why the last reply counts as rejected, given that this prompt follows it. */
  rejection(prompt: Prompt, view: View): string | undefined {
    const { last } = this;
    const { text } = prompt.question;
    const between = view.lines
      .filter(({ row }) => row > (last?.row ?? Infinity) && row < prompt.row)
      .filter(({ text, row }) => !(text.startsWith('│') && row === (last?.row ?? 0) + 1))
      .map((line) => oneLine(line.text));
    const settings = [...(this.settings.get(text) ?? []), between.join('\n')];
    this.settings.set(text, settings);
    const repeats = settings.filter((setting) => setting === settings.at(-1)).length;

    const isRepeat = text === last?.question.text;
    if (!isRepeat) this.acceptAll();
    const objection = this.isStillOpen(prompt)
      ? (prompt.complaint ?? '')
      : between.find((line) => isRepeat && OBJECTION.test(line));
    if (objection !== undefined) {
      // An objection may quote the reply.
      const isSecret = (this.pending.pop() ?? prompt).question.kind === 'password';
      const detail = objection === '' || isSecret ? '.' : `: ${shorten(objection, 200)}`;
      return `It rejected the reply${detail}`;
    }
    if (repeats <= MOST_REPEATS && settings.length <= MOST_IN_ANY_SETTING) return undefined;
    this.pending = [];
    return 'It rejected the reply, since it keeps asking.';
  }

  acceptAll(): void {
    for (const exchange of this.pending.splice(0)) this.onAccepted(exchange);
  }
}
