import { integrate, plan } from '../integrate/integrate.js';
import type { IntegrateOptions } from '../integrate/options.js';
import { IntegrateError } from '../system/errors.js';
import type { AddFlags } from './flags.js';
import { Renderer } from './renderer.js';
import { deliver } from './report.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

type Questions = Pick<IntegrateOptions, 'confirm' | 'pick'>;

function inTerminal(controller: AbortController): Questions {
  const { signal } = controller;
  return {
    confirm: async () => {
      const answer = await (
        await import('@clack/prompts')
      ).confirm({ message: 'Go ahead?', signal });
      if (typeof answer === 'symbol') controller.abort();
      return answer === true;
    },
    pick: async (catalog) => {
      const { multiselect } = await import('@clack/prompts');
      const options = catalog.map(({ name, summary }) => ({ value: name, hint: summary }));
      const answer = await multiselect({
        message: 'Which libraries? Space selects.',
        options,
        signal,
      });
      if (typeof answer !== 'symbol') return answer;
      controller.abort();
      return [];
    },
  };
}

const UNATTENDED: Questions = {
  confirm: () => {
    throw new IntegrateError(
      'confirmation-required',
      'The plan needs your consent, and this run cannot ask for it.',
      'To accept it, run again with --yes.',
    );
  },
};

export async function runAdd(libraries: string[], flags: AddFlags): Promise<number> {
  const renderer = new Renderer(flags.json ? process.stderr : process.stdout);
  const controller = new AbortController();

  const onSignal = (): void => {
    renderer.notice('Stopping. Please wait while anything half done is rolled back.');
    controller.abort();
  };
  // A closed pipe or terminal must not end the run between a change and its commit.
  const ignore = (): void => undefined;
  for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  if (flags.registry) process.env.npm_config_registry = flags.registry;

  const canAsk = flags.interactive && !flags.json && process.stdin.isTTY && process.stdout.isTTY;
  const { confirm, pick } = canAsk ? inTerminal(controller) : UNATTENDED;
  const options: IntegrateOptions = {
    ...flags,
    libraries,
    pick,
    confirm: flags.yes ? undefined : confirm,
    ownFiles: flags.report === undefined ? [] : [flags.report],
    signal: controller.signal,
    onEvent: (event) => renderer.show(event),
  };
  try {
    const result = await (flags.plan ? plan(options) : integrate(options));
    renderer.finish(result);
    return deliver(result, flags);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
