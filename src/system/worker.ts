import module from 'node:module';
import { createInterface } from 'node:readline';
import { messageOf } from './errors.js';

/** Holds the job of a worker whose stdin is a terminal. */
export const JOB_VARIABLE = 'FAM_INTEGRATE_JOB';

/** From Node 22 on, what is loaded after this starts faster the next time. */
export function cacheCompiledCode(): void {
  (module as { enableCompileCache?: () => unknown }).enableCompileCache?.();
}

export function printLine(line: string): void {
  process.stdout.write(`${line}\n`);
}

async function attempt(job: () => Promise<boolean>): Promise<boolean> {
  try {
    return await job();
  } catch (error) {
    printLine(`Error: ${messageOf(error)}`);
    const frames = error instanceof Error ? error.stack?.match(/^\s+at .*/gm) : undefined;
    if (frames) printLine(frames.join('\n'));
    return false;
  }
}

/** The entry point of a child process that runs one job, and reports the outcome in its exit code. */
export async function runJob<Job>(main: (job: Job) => Promise<boolean>): Promise<never> {
  const job = process.env[JOB_VARIABLE] ?? '';
  delete process.env[JOB_VARIABLE];
  const ok = await attempt(() => main(JSON.parse(job) as Job));
  await new Promise((resolve) => process.stdout.write('', resolve));
  // Schematics leave timers and threads behind.
  process.exit(ok ? 0 : 1);
}

/** The entry point of a `WorkerProcess`. It ends with its parent, even in the middle of a job. */
export async function serveJobs<Job>(main: (job: Job) => Promise<boolean>): Promise<void> {
  const lines = createInterface({ input: process.stdin }).on('close', () => process.exit(0));
  for await (const line of lines)
    printLine(`\0done ${await attempt(() => main(JSON.parse(line) as Job))}`);
}
