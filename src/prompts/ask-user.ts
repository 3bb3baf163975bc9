import { StringDecoder } from 'node:string_decoder';
import type { Exchange } from './history.js';
import { replyFor, parseYesNo } from './labels.js';
import { Mirror } from './mirror.js';
import type { OpenPrompt } from './open-prompt.js';
import { activeRow, isList, labelsOf, type Prompt } from './prompt.js';
import { NeedsInput } from './question.js';
import { readPrompt } from './read.js';
import { KEYS } from './terminal.js';

export interface UserTerminal {
  input: NodeJS.ReadStream;
  output: NodeJS.WriteStream;
  done: () => void;
}

const POLL_MS = 20;
const ECHO_MS = 200;
const CLOSING_MS = 100;
/** How many rows to show above a plain question, where its explanation or menu may be. */
const CONTEXT_ROWS = 8;

async function tickedLabels(open: OpenPrompt): Promise<string | undefined> {
  const rows = await open.allRows();
  const ticked = labelsOf(rows.filter(({ isTicked }) => isTicked));
  return rows.length > 0 ? replyFor(ticked, labelsOf(rows)) : undefined;
}

/** The reply that Enter would submit now, if the screen shows it. */
async function exchangeAt(
  open: OpenPrompt,
  now: Prompt,
  hasTyped: boolean,
): Promise<Exchange | undefined> {
  const { question } = open.first;
  let reply: string | undefined = now.input;
  if (question.kind === 'multi-select') reply = await tickedLabels(open);
  else if (isList(now.question) || now.rows.length > 0) reply = activeRow(now)?.label;
  else if (question.kind === 'confirm') reply = hasTyped ? yesOrNo(now.input) : '';
  else if (question.kind === 'password' || (hasTyped && !/[^*▪•●]/.test(now.input))) {
    return { question: { ...question, kind: 'password' }, reply };
  }
  return reply === undefined ? undefined : { question, reply };
}

function yesOrNo(typed: string): string | undefined {
  const truth = parseYesNo(typed);
  if (truth === undefined) return undefined;
  return truth ? 'yes' : 'no';
}

/** Forwards keys until the prompt closes. A null in the queue means the end of the input. */
async function relay(
  open: OpenPrompt,
  mirror: Mirror,
  queue: (string | null)[],
): Promise<Exchange | undefined> {
  const { terminal, first } = open;
  let exchange: Exchange | undefined;
  let hasTyped = false;
  for (
    let now = open.current();
    now;
    now = open.current() ?? (await open.until(Boolean, CLOSING_MS))
  ) {
    mirror.paint(terminal.screen.view(), activeRow(now)?.label);
    const keys = queue.shift();
    if (keys === null) throw new NeedsInput(first.question, 'The input ended before a reply.');
    if (keys === undefined) {
      await terminal.settle(POLL_MS);
      continue;
    }
    if (keys === KEYS.enter) exchange = await exchangeAt(open, now, hasTyped);
    else {
      // A single letter may close a yes-or-no question.
      const reply = first.question.kind === 'confirm' ? yesOrNo(keys) : undefined;
      exchange = reply === undefined ? undefined : { question: first.question, reply };
      hasTyped ||= /^\P{Cc}/u.test(keys);
    }
    await terminal.press(keys, ECHO_MS);
  }
  return exchange;
}

/** Lets the user answer one prompt. Returns the reply, if it could be read from the screen. */
export async function askUser(
  open: OpenPrompt,
  { input, output, done }: UserTerminal,
  lastAnsweredRow: number,
): Promise<Exchange | undefined> {
  const { terminal, first } = open;
  const contextRow = Math.max(first.row - CONTEXT_ROWS, lastAnsweredRow + 1);
  const mirror = new Mirror(output, first.plain ? Math.min(contextRow, first.row) : first.row);
  const [wasRaw, wasFlowing] = [input.isRaw, input.readableFlowing === true];
  const decoder = new StringDecoder();
  const queue: (string | null)[] = [];
  const onData = (chunk: Buffer | string): void => {
    // Enter is queued separately, so that the screen can be read just before it.
    queue.push(
      ...(decoder
        .write(chunk)
        .replace(/\r?\n/g, KEYS.enter)
        .match(/\r|[^\r]+/g) ?? []),
    );
  };
  const onEnd = (): void => void queue.push(null);
  try {
    if (input.isTTY) input.setRawMode(true);
    if (input.readableEnded) onEnd();
    input.on('data', onData).on('end', onEnd).resume();
    return await relay(open, mirror, queue);
  } finally {
    input.off('data', onData).off('end', onEnd);
    if (!wasFlowing) input.pause();
    if (input.isTTY) input.setRawMode(wasRaw);
    const view = terminal.screen.view();
    const nextRow = terminal.hasEnded ? undefined : readPrompt(view)?.row;
    mirror.close(view, nextRow ?? Infinity);
    done();
  }
}
