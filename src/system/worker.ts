import { text } from 'node:stream/consumers';
import { messageOf } from './errors.js';

export function say(line: string): void {
  process.stdout.write(`${line}\n`);
}

/** The main function of a child process of ours: a job on stdin, the outcome in the exit code. */
export async function work<Job>(main: (job: Job) => Promise<boolean>): Promise<never> {
  let ok = false;
  try {
    ok = await main(JSON.parse(await text(process.stdin)) as Job);
  } catch (error) {
    say(`Error: ${messageOf(error)}`);
    const frames = error instanceof Error ? error.stack?.match(/^\s+at .*/gm) : undefined;
    if (frames) say(frames.join('\n'));
  }
  await new Promise((resolve) => process.stdout.write('', resolve));
  // Builders and schematics leave timers and threads behind.
  process.exit(ok ? 0 : 1);
}
