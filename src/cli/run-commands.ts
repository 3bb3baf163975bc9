import { integrate, plan } from '../commands/add.js';
import type { IntegrateOptions } from '../run/options.js';
import { recover } from '../commands/recover.js';
import { remove } from '../commands/remove.js';
import type { Result } from '../run/result.js';
import { verify } from '../commands/verify.js';
import { runInteractively } from './interactive.js';
import type { AddFlags } from './flags.js';
import { repeatCommand } from './repeat.js';
import { writeJson } from './output.js';

function runJob(
  flags: AddFlags,
  job: (options: IntegrateOptions) => Promise<Result>,
  summarize?: (result: Result) => string,
): Promise<number> {
  if (flags.registry) process.env.npm_config_registry = flags.registry;
  return runInteractively(flags, async ({ renderer, signal, prompts }) => {
    const result = await job({
      ...flags,
      ...prompts,
      confirm: flags.yes ? undefined : prompts.confirm,
      ownFiles: flags.report === undefined ? [] : [flags.report],
      signal,
      onEvent: (event) => renderer.show(event),
    });
    renderer.finish(result, summarize);
    if (renderer.hasAsked && result.libraries.some(({ status }) => status === 'integrated')) {
      renderer.say(['', 'To do the same without questions:', `  ${repeatCommand(result, flags)}`]);
    }
    return writeJson(result, flags);
  });
}

export function runAdd(libraries: string[], flags: AddFlags): Promise<number> {
  return runJob(flags, (options) => (flags.plan ? plan : integrate)({ ...options, libraries }));
}

export function runVerify(flags: AddFlags): Promise<number> {
  return runJob(flags, verify);
}

export function runRemove(libraries: string[], flags: AddFlags): Promise<number> {
  return runJob(flags, (options) => remove({ ...options, libraries }));
}

export function runRecover(flags: AddFlags): Promise<number> {
  return runJob(flags, recover, ({ recovered }) =>
    recovered ? 'The workspace is at its last good commit.' : 'Nothing to recover.',
  );
}
