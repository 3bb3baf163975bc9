import { integrate, plan } from '../integrate/integrate.js';
import type { IntegrateOptions } from '../integrate/options.js';
import type { Result } from '../integrate/result.js';
import { verify } from '../integrate/verify.js';
import type { AddFlags } from './flags.js';
import { atTerminal, NOBODY } from './person.js';
import { Renderer } from './renderer.js';
import { deliver } from './report.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Calls the engine with the flags, a listener, the signals and whoever is at the terminal. */
async function runJob(
  flags: AddFlags,
  job: (options: IntegrateOptions) => Promise<Result>,
): Promise<number> {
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
  const person = canAsk ? atTerminal(controller, renderer) : NOBODY;
  try {
    const result = await job({
      ...flags,
      ...person,
      confirm: flags.yes ? undefined : person.confirm,
      ownFiles: flags.report === undefined ? [] : [flags.report],
      signal: controller.signal,
      onEvent: (event) => renderer.show(event),
    });
    renderer.finish(result);
    return deliver(result, flags);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}

export function runAdd(libraries: string[], flags: AddFlags): Promise<number> {
  return runJob(flags, (options) => (flags.plan ? plan : integrate)({ ...options, libraries }));
}

export function runVerify(flags: AddFlags): Promise<number> {
  return runJob(flags, verify);
}
