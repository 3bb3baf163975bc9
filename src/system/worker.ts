import { text } from 'node:stream/consumers';
import { messageOf } from './errors.js';
import { workerPath } from './own-package.js';
import type { CommandOptions, CommandResult, Runner } from './runner.js';

/** Holds the job of a worker whose stdin is a terminal. */
export const JOB_VARIABLE = 'FAM_INTEGRATE_JOB';

/** Hands a job to one of our modules that calls `work`, in a process of its own. */
export function runWorker(
  runner: Runner,
  module: string,
  job: object,
  { nodeFlags = [], ...options }: Pick<CommandOptions, 'env' | 'label'> & { nodeFlags?: string[] },
): Promise<CommandResult> {
  const input = JSON.stringify(job);
  return runner.run(process.execPath, [...nodeFlags, workerPath(module)], { ...options, input });
}

export function say(line: string): void {
  process.stdout.write(`${line}\n`);
}

/** The main function of a child process of ours: a job in, the outcome in the exit code. */
export async function work<Job>(main: (job: Job) => Promise<boolean>): Promise<never> {
  let ok = false;
  try {
    const job = process.env[JOB_VARIABLE] ?? (await text(process.stdin));
    delete process.env[JOB_VARIABLE];
    ok = await main(JSON.parse(job) as Job);
  } catch (error) {
    say(`Error: ${messageOf(error)}`);
    const frames = error instanceof Error ? error.stack?.match(/^\s+at .*/gm) : undefined;
    if (frames) say(frames.join('\n'));
  }
  await new Promise((resolve) => process.stdout.write('', resolve));
  // Builders and schematics leave timers and threads behind.
  process.exit(ok ? 0 : 1);
}
