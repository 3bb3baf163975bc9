import { oneLine, shorten } from '../system/text.js';
import type { Prompt } from './prompt.js';
import type { Question } from './question.js';
import type { View } from './screen.js';

const REJECTION_WORDS =
  /\b(?:invalid|incorrect|wrong|error|sorry|required|must|cannot|try again|not (?:a )?valid|not allowed|please (?:enter|answer|type|choose))\b/i;
/** A question that repeats more often than this, after the same output, is a loop. */
const MAX_REPEATS = 4;
const MAX_TOTAL_REPEATS = 100;
const MIN_SECRET_LENGTH = 4;

export interface Exchange {
  question: Question;
  reply: string;
}

/** Keeps replies pending until the installer's next output shows that it accepted them. */
export class ReplyHistory {
  private readonly secrets: string[] = [];
  private pending: Exchange[] = [];
  private last: Prompt | undefined;
  /** For each question, the output that came before it each time. */
  private readonly precedingOutputs = new Map<string, string[]>();

  constructor(private readonly onAccepted: (exchange: Exchange) => void) {}

  get lastRow(): number {
    return this.last?.row ?? -1;
  }

  add(prompt: Prompt, exchange: Exchange | undefined): void {
    this.last = prompt;
    if (exchange) this.pending.push(exchange);
    if (exchange?.question.kind === 'password') this.secrets.push(exchange.reply);
  }

  /** Whether this is the prompt that was just answered, still open. */
  isStillOpen({ row, page, question, validationError }: Prompt): boolean {
    const { last } = this;
    if (row !== last?.row || question.text !== last.question.text) return false;
    return page === last.page || validationError !== undefined;
  }

  /** Why the last reply counts as rejected, given that this prompt follows it. */
  rejection(prompt: Prompt, view: View): string | undefined {
    const { last } = this;
    const { text } = prompt.question;
    const between = view.lines
      .filter(({ row }) => row > (last?.row ?? Infinity) && row < prompt.row)
      // In a Clack prompt, the line under the question is the reply itself.
      .filter(({ text, row }) => !(text.startsWith('│') && row === (last?.row ?? 0) + 1))
      .map((line) => oneLine(line.text));
    const precedingOutputs = [...(this.precedingOutputs.get(text) ?? []), between.join('\n')];
    this.precedingOutputs.set(text, precedingOutputs);
    const repeats = precedingOutputs.filter((output) => output === precedingOutputs.at(-1)).length;

    const isRepeat = text === last?.question.text;
    if (!isRepeat) this.acceptAll();
    const validationMessage = this.isStillOpen(prompt)
      ? (prompt.validationError ?? '')
      : between.find((line) => isRepeat && REJECTION_WORDS.test(line));
    if (validationMessage !== undefined) {
      // A validation message may quote the reply.
      const isSecret = (this.pending.pop() ?? prompt).question.kind === 'password';
      const detail =
        validationMessage === '' || isSecret ? '.' : `: ${shorten(validationMessage, 200)}`;
      return `It rejected the reply${detail}`;
    }
    if (repeats <= MAX_REPEATS && precedingOutputs.length <= MAX_TOTAL_REPEATS) return undefined;
    this.pending = [];
    return 'It rejected the reply, since it keeps asking.';
  }

  /** Masks secret replies, because an installer may ask for one in a field that echoes it. */
  withoutSecrets(text: string): string {
    return this.secrets
      .filter(({ length }) => length >= MIN_SECRET_LENGTH)
      .reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  }

  acceptAll(): void {
    for (const exchange of this.pending.splice(0)) this.onAccepted(exchange);
  }
}
