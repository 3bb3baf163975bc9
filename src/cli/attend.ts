import { atTerminal, NOBODY, type Person } from './person.js';
import { Renderer } from './renderer.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface Attendance {
  renderer: Renderer;
  signal: AbortSignal;
  person: Person;
}

/** Gives long work a place to print, the signals, and whoever is at the terminal. */
export async function attend(
  { json, interactive }: { json?: boolean; interactive?: boolean },
  work: (attendance: Attendance) => Promise<number>,
): Promise<number> {
  const renderer = new Renderer(json ? process.stderr : process.stdout);
  const controller = new AbortController();
  const onSignal = (): void => {
    renderer.notice('Stopping. Please wait while anything half done is put in order.');
    controller.abort();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);

  const canAsk = interactive && !json && process.stdin.isTTY && process.stdout.isTTY;
  const person = canAsk ? atTerminal(controller, renderer) : NOBODY;
  try {
    return await work({ renderer, signal: controller.signal, person });
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
