import type { IntegrateOptions } from '../run/options.js';
import type { Question } from '../prompts/question.js';
import { IntegrateError } from '../system/errors.js';
import { oneLine } from '../system/text.js';
import type { Renderer } from './renderer.js';

export type PromptHandlers = Pick<IntegrateOptions, 'confirm' | 'pick' | 'ask' | 'handOver'>;

async function askQuestion(
  { text, kind, choices }: Question,
  signal: AbortSignal,
): Promise<string | symbol> {
  const clack = await import('@clack/prompts');
  const common = { message: oneLine(text), signal };
  const options = choices.map((value) => ({ value, label: oneLine(value) }));
  if (kind === 'text' || kind === 'password') return (await clack[kind](common)) ?? '';
  if (kind === 'select' || kind === 'search') return clack.select({ ...common, options });
  if (kind === 'confirm') {
    const answer = await clack.confirm({ ...common, initialValue: false });
    return typeof answer === 'symbol' ? answer : answer ? 'yes' : 'no';
  }
  const answer = await clack.multiselect({ ...common, options, required: false });
  return typeof answer === 'symbol' ? answer : answer.join(',');
}

export function terminalPrompts(controller: AbortController, renderer: Renderer): PromptHandlers {
  const { signal } = controller;
  return {
    confirm: async () => {
      renderer.pause();
      const { confirm } = await import('@clack/prompts');
      const answer = await confirm({ message: 'Go ahead?', signal });
      if (typeof answer === 'symbol') controller.abort();
      return answer === true;
    },
    pick: async (catalog) => {
      renderer.pause();
      const { autocompleteMultiselect } = await import('@clack/prompts');
      const options = catalog.map(({ name, summary }) => ({
        value: name,
        label: name,
        hint: summary,
      }));
      const answer = await autocompleteMultiselect({
        message: 'Which libraries?',
        options,
        maxItems: 12,
        required: true,
        signal,
      });
      if (typeof answer !== 'symbol') return answer;
      controller.abort();
      return [];
    },
    ask: async (question) => {
      const resume = renderer.pause();
      const answer = await askQuestion(question, signal).finally(resume);
      if (typeof answer === 'string') return answer;
      controller.abort();
      throw signal.reason;
    },
    handOver: () => {
      const done = renderer.pause();
      renderer.notice('The installer asks something that only you can answer.');
      return { input: process.stdin, output: process.stdout, done };
    },
  };
}

export const NON_INTERACTIVE: PromptHandlers = {
  confirm: () => {
    throw new IntegrateError(
      'confirmation-required',
      'The plan needs your consent, and this run cannot ask for it.',
      'To accept it, run again with --yes.',
    );
  },
};
