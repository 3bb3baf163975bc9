import { oneLine, shorten } from '../system/text.js';
import type { Prompt } from './prompt.js';
import type { Question } from './question.js';
import type { View } from './screen.js';

const OBJECTION =
  /\b(?:invalid|incorrect|wrong|error|sorry|required|must|cannot|try again|not (?:a )?valid|not allowed|please (?:enter|answer|type|choose))\b/i;
/** A question that returns more often than this in the same setting is a loop. */
const MAX_REPEATS = 4;
const MAX_IN_ANY_SETTING = 100;
const SHORTEST_SECRET = 4;

export interface Exchange {
  question: Question;
  reply: string;
}

/** Holds replies back until what the installer does next shows that it took them. */
export class History {
  private readonly secrets: string[] = [];
  private pending: Exchange[] = [];
  private last: Prompt | undefined;
  /** For each question, the output that came before it each time. */
  private readonly settings = new Map<string, string[]>();

  constructor(private readonly onAccepted: (exchange: Exchange) => void) {}

  get lastRow(): number {
    return this.last?.row ?? -1;
  }

  add(prompt: Prompt, exchange: Exchange | undefined): void {
    this.last = prompt;
    if (exchange) this.pending.push(exchange);
    if (exchange?.question.kind === 'password') this.secrets.push(exchange.reply);
  }

  /** This is the prompt that was just answered, and it has not closed. */
  isStillOpen({ row, page, question, complaint }: Prompt): boolean {
    const { last } = this;
    if (row !== last?.row || question.text !== last.question.text) return false;
    return page === last.page || complaint !== undefined;
  }

  /** Why the last reply counts as rejected, given that this prompt follows it. */
  rejection(prompt: Prompt, view: View): string | undefined {
    const { last } = this;
    const { text } = prompt.question;
    const between = view.lines
      .filter(({ row }) => row > (last?.row ?? Infinity) && row < prompt.row)
      // The line under a framed question is the reply itself.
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
    if (repeats <= MAX_REPEATS && settings.length <= MAX_IN_ANY_SETTING) return undefined;
    this.pending = [];
    return 'It rejected the reply, since it keeps asking.';
  }

  /** An installer may take a secret in an ordinary field, which shows it. */
  withoutSecrets(text: string): string {
    return this.secrets
      .filter(({ length }) => length >= SHORTEST_SECRET)
      .reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  }

  acceptAll(): void {
    for (const exchange of this.pending.splice(0)) this.onAccepted(exchange);
  }
}
