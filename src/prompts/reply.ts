import { printable } from '../system/text.js';
import {
  candidatesFor,
  isSameLabel,
  labelFor,
  labelsFor,
  parseYesNo,
  InvalidReplyError,
} from './labels.js';
import type { OpenPrompt } from './open-prompt.js';
import { activeRow, isList, labelsOf, type Prompt } from './prompt.js';
import type { Question } from './question.js';
import { KEYS } from './terminal.js';

const ECHO_MS = 50;
const SEARCH_MS = 3000;
const SEARCH_DEBOUNCE_MS = 150;

async function type(open: OpenPrompt, text: string): Promise<void> {
  const filled = open.current()?.input ?? '';
  await open.terminal.press(KEYS.backspace.repeat(filled === '' ? 0 : filled.length + 1));
  await open.terminal.press(text);
}

/** False if the field hides what is typed into it. */
function isShown(open: OpenPrompt, text: string): boolean {
  const { lines } = open.terminal.screen.view();
  const shown = lines.filter(({ row }) => row >= open.first.row).map((line) => line.text);
  const squeezed = (spaced: string): string => spaced.replace(/[\s│]/g, '');
  const [, ...afterWords] = squeezed(shown.join('')).split(squeezed(open.first.question.text));
  return afterWords.length !== 1 || afterWords.join('').includes(squeezed(text));
}

async function choose(open: OpenPrompt, reply: string): Promise<void> {
  const shown = labelsOf(open.current()?.rows ?? []);
  const isInSight = shown.some((label) => isSameLabel(label, reply));
  await open.goTo(labelFor(reply, isInSight ? shown : labelsOf(await open.allRows())));
}

async function chooseResult(open: OpenPrompt, reply: string): Promise<void> {
  const hasMatch = (now?: Prompt): boolean =>
    candidatesFor(reply, labelsOf(now?.rows ?? [])).length > 0;
  await open.terminal.settle(SEARCH_DEBOUNCE_MS);
  if (!hasMatch(await open.until(hasMatch, SEARCH_MS))) {
    throw new InvalidReplyError(`The reply "${reply}" matches no choice.`);
  }
  await choose(open, reply);
}

async function search(open: OpenPrompt, reply: string): Promise<void> {
  if (open.first.rows.some(({ label }) => isSameLabel(label, reply))) return choose(open, reply);
  await type(open, reply);
  return chooseResult(open, reply);
}

async function tickExactly(open: OpenPrompt, reply: string): Promise<void> {
  const rows = await open.allRows();
  if (rows.length === 0) throw new InvalidReplyError('Its choices could not be read.');
  const wanted = labelsFor(reply, labelsOf(rows));
  const unvisited = new Set(labelsOf(rows));
  for await (const { label, isTicked } of open.walk()) {
    if (!unvisited.delete(label)) continue;
    if (isTicked !== wanted.has(label)) await open.move(KEYS.space);
    if (activeRow(open.current())?.isTicked !== wanted.has(label)) {
      throw new InvalidReplyError(`"${label}" cannot be ${isTicked ? 'unticked' : 'ticked'}.`);
    }
    if (unvisited.size === 0) return;
  }
  throw new InvalidReplyError('Its choices changed while they were being ticked.');
}

/** Returns whether Enter is still needed. */
async function confirm(open: OpenPrompt, reply: string): Promise<boolean> {
  const { rows, plain } = open.first;
  const truth = parseYesNo(reply);
  if (rows.length > 0) {
    const labels = labelsOf(rows);
    const named = labels.find((label) => truth !== undefined && parseYesNo(label) === truth);
    const side = truth === undefined ? labelFor(reply, labels) : (named ?? labels[truth ? 0 : 1]);
    for (const key of [KEYS.right, KEYS.left]) {
      if (activeRow(open.current())?.label !== side) await open.move(key);
    }
    if (activeRow(open.current())?.label !== side)
      throw new InvalidReplyError(`"${side}" cannot be chosen.`);
    return true;
  }
  if (truth === undefined)
    throw new InvalidReplyError(`The reply "${reply}" is neither yes nor no.`);
  const word = truth ? 'yes' : 'no';
  const keys = /[([/|]yes/i.test(plain?.lead ?? '') ? word : word.charAt(0);
  await type(open, keys);
  // Some prompts close on the letter alone. Those that echo it wait for Enter.
  return (await open.until((now) => !now || now.input === keys))?.input === keys;
}

/**
 * Enters a reply, or throws InvalidReplyError. Returns the question, which typing may reveal to be
 * a password.
 */
export async function giveReply(open: OpenPrompt, given: string): Promise<Question> {
  const reply = printable(given).replace(/[\n\t]/g, ' ');
  let { question } = open.first;
  if (question.kind === 'multi-select') await tickExactly(open, reply);
  else if (reply.trim() === '') {
    // Enter alone takes the default.
  } else if (question.kind === 'select') await choose(open, reply);
  else if (question.kind === 'search') await search(open, reply);
  else if (question.kind === 'confirm') {
    if (!(await confirm(open, reply))) return question;
  } else {
    await type(open, reply);
    await open.terminal.settle(ECHO_MS);
    // A search may show no list until something is typed.
    const now = open.current()?.question;
    if (now && isList(now)) await chooseResult(open, reply);
    else if (!isShown(open, reply)) question = { ...question, kind: 'password' };
  }
  // If the prompt has already closed, Enter would answer the next question.
  if (await open.until(Boolean)) await open.terminal.press(KEYS.enter);
  return question;
}
