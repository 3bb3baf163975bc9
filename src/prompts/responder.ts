import type { Watchdog } from '../system/watchdog.js';
import { findAnswer, type Answer } from './answers.js';
import { ReplyHistory, type Exchange } from './history.js';
import { InvalidReplyError } from './labels.js';
import { OpenPrompt } from './open-prompt.js';
import { askUser, type UserTerminal } from './ask-user.js';
import { isList, labelsOf, type Prompt } from './prompt.js';
import { NeedsInput, type Question } from './question.js';
import { readPrompt } from './read.js';
import { giveReply } from './reply.js';
import type { Terminal } from './terminal.js';

/** How long the screen must be unchanged before its content counts as a question. */
const QUIET_MS = { known: 60, unknown: 400, ambiguous: 5000, validating: 10_000 } as const;
const LIST_CHOICES_MS = 800;
const IDLE_MS = 60_000;

export interface Conversation {
  answers: readonly Answer[];
  /**
   * Set only if a user is at a terminal. It is called before the installer gets the terminal, and
   * its `done` is called afterwards.
   */
  handOver?: () => UserTerminal;
  /**
   * Called for each accepted reply, in a form that gives the same result as an Answer.
   * The reply to a password prompt is undefined.
   */
  onAnswered: (question: Question, reply: string | undefined) => void;
}

/** Replies to each of an installer's questions, with a given answer or by asking the user. */
export class PromptResponder {
  readonly history: ReplyHistory;

  constructor(
    private readonly terminal: Terminal,
    private readonly watchdog: Watchdog,
    private readonly conversation: Conversation,
  ) {
    this.history = new ReplyHistory(({ question, reply }) =>
      conversation.onAnswered(question, question.kind === 'password' ? undefined : reply),
    );
  }

  /** Returns when the installer has ended. */
  async run(): Promise<void> {
    for (let prompt = await this.nextPrompt(); prompt; prompt = await this.nextPrompt()) {
      this.history.add(prompt, await this.answerPrompt(new OpenPrompt(this.terminal, prompt)));
    }
    this.history.acceptAll();
  }

  private quietTimeFor(prompt: Prompt): number {
    // A prompt that is still processing its reply can look like a plain line.
    if (prompt.plain && prompt.row === this.history.lastRow) return QUIET_MS.ambiguous;
    if (this.history.isStillOpen(prompt) && prompt.validationError === undefined)
      return QUIET_MS.validating;
    const isKnown = findAnswer(prompt.question.text, this.conversation.answers) !== undefined;
    if (!prompt.plain?.isAmbiguous) return isKnown ? QUIET_MS.known : QUIET_MS.unknown;
    return isKnown ? QUIET_MS.unknown : QUIET_MS.ambiguous;
  }

  private async nextPrompt(): Promise<Prompt | undefined> {
    const { terminal } = this;
    while (!terminal.hasEnded) {
      const { revision } = terminal;
      let quietMs: number = QUIET_MS.known;
      if (terminal.silentMs >= quietMs) {
        await terminal.screen.drawn();
        const view = terminal.screen.view();
        const prompt = readPrompt(view) && readPrompt(view, await terminal.inputMode());
        if (revision !== terminal.revision || terminal.hasEnded) continue;
        quietMs = prompt ? this.quietTimeFor(prompt) : terminal.silentMs + IDLE_MS;
        if (prompt && terminal.silentMs >= quietMs) return prompt;
      }
      await terminal.activity(quietMs - terminal.silentMs);
    }
    return undefined;
  }

  private async answerPrompt(open: OpenPrompt): Promise<Exchange | undefined> {
    const { answers, handOver } = this.conversation;
    const { question } = open.first;
    const answer = findAnswer(question.text, answers);
    let why = this.history.rejection(open.first, this.terminal.screen.view());
    let choices: string[] | undefined;
    if (answer && why === undefined) {
      try {
        return { question: await giveReply(open, answer.reply), reply: answer.reply };
      } catch (error) {
        if (!(error instanceof InvalidReplyError)) throw error;
        [why, choices] = [error.message, error.choices];
      }
    }
    if (this.terminal.hasEnded) return undefined;
    if (!handOver) {
      choices ??= isList(question) ? await allChoices(open) : [];
      throw new NeedsInput({ ...question, choices }, why);
    }
    this.watchdog.pause();
    try {
      return await askUser(open, handOver(), this.history.lastRow);
    } finally {
      this.watchdog.resume();
    }
  }
}

async function allChoices(open: OpenPrompt): Promise<string[]> {
  const listed = labelsOf(await open.allRows(LIST_CHOICES_MS));
  const { choices } = open.first.question;
  return listed.length >= choices.length ? listed : choices;
}
