import type { Watchdog } from '../system/watchdog.js';
import { findAnswer, type Answer } from './answers.js';
import { History, type Exchange } from './history.js';
import { UnfitReply } from './labels.js';
import { OpenPrompt } from './open-prompt.js';
import { askPerson, type UserTerminal } from './ask-user.js';
import { isList, labelsOf, type Prompt } from './prompt.js';
import { NeedsInput, type Question } from './question.js';
import { readPrompt } from './read.js';
import { giveReply } from './reply.js';
import type { Terminal } from './terminal.js';

/** How long the screen must stand still before what it shows counts as a question. */
const PATIENCE_MS = { known: 60, unknown: 400, ambiguous: 5000, validating: 10_000 } as const;
const SURVEY_MS = 800;
const IDLE_MS = 60_000;

export interface Conversation {
  answers: readonly Answer[];
  /**
   * Present only where a person is at a terminal. Called before the terminal is handed over;
   * `done` is called when it is taken back.
   */
  handOver?: () => UserTerminal;
  /**
   * Called for each accepted reply, in a form that gives the same result as an Answer.
   * The reply to a password prompt is undefined.
   */
  onAnswered: (question: Question, reply: string | undefined) => void;
}

/** Decides who replies to each question: an answer, a person or nobody. */
export class Dialogue {
  readonly history: History;

  constructor(
    private readonly terminal: Terminal,
    private readonly watchdog: Watchdog,
    private readonly conversation: Conversation,
  ) {
    this.history = new History(({ question, reply }) =>
      conversation.onAnswered(question, question.kind === 'password' ? undefined : reply),
    );
  }

  /** Returns when the installer has ended. */
  async hold(): Promise<void> {
    for (let prompt = await this.nextPrompt(); prompt; prompt = await this.nextPrompt()) {
      this.history.add(prompt, await this.dealWith(new OpenPrompt(this.terminal, prompt)));
    }
    this.history.acceptAll();
  }

  private patienceFor(prompt: Prompt): number {
    // A prompt that is busy with its reply may pass for a bare line.
    if (prompt.plain && prompt.row === this.history.lastRow) return PATIENCE_MS.ambiguous;
    if (this.history.isStillOpen(prompt) && prompt.complaint === undefined)
      return PATIENCE_MS.validating;
    const isKnown = findAnswer(prompt.question.text, this.conversation.answers) !== undefined;
    if (!prompt.plain?.isAmbiguous) return isKnown ? PATIENCE_MS.known : PATIENCE_MS.unknown;
    return isKnown ? PATIENCE_MS.unknown : PATIENCE_MS.ambiguous;
  }

  private async nextPrompt(): Promise<Prompt | undefined> {
    const { terminal } = this;
    while (!terminal.hasEnded) {
      const { revision } = terminal;
      let patienceMs: number = PATIENCE_MS.known;
      if (terminal.silentMs >= patienceMs) {
        await terminal.screen.drawn();
        const view = terminal.screen.view();
        const prompt = readPrompt(view) && readPrompt(view, await terminal.inputMode());
        if (revision !== terminal.revision || terminal.hasEnded) continue;
        patienceMs = prompt ? this.patienceFor(prompt) : terminal.silentMs + IDLE_MS;
        if (prompt && terminal.silentMs >= patienceMs) return prompt;
      }
      await terminal.activity(patienceMs - terminal.silentMs);
    }
    return undefined;
  }

  private async dealWith(open: OpenPrompt): Promise<Exchange | undefined> {
    const { answers, handOver } = this.conversation;
    const { question } = open.first;
    const answer = findAnswer(question.text, answers);
    let why = this.history.rejection(open.first, this.terminal.screen.view());
    let choices: string[] | undefined;
    if (answer && why === undefined) {
      try {
        return { question: await giveReply(open, answer.reply), reply: answer.reply };
      } catch (error) {
        if (!(error instanceof UnfitReply)) throw error;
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
      return await askPerson(open, handOver(), this.history.lastRow);
    } finally {
      this.watchdog.resume();
    }
  }
}

async function allChoices(open: OpenPrompt): Promise<string[]> {
  const surveyed = labelsOf(await open.survey(SURVEY_MS));
  const { choices } = open.first.question;
  return surveyed.length >= choices.length ? surveyed : choices;
}
