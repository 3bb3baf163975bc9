import { terminalPrompts, NON_INTERACTIVE, type PromptHandlers } from './prompts.js';
import { Renderer } from './renderer.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface InteractiveSession {
  renderer: Renderer;
  signal: AbortSignal;
  person: PromptHandlers;
}

/** Gives long work a place to print, the signals, and whoever is at the terminal. */
export async function runInteractively(
  { json, interactive }: { json?: boolean; interactive?: boolean },
  work: (attendance: InteractiveSession) => Promise<number>,
): Promise<number> {
  const renderer = new Renderer(json ? process.stderr : process.stdout);
  const controller = new AbortController();
  const onSignal = (): void => {
    renderer.notice('Stopping. Please wait while anything half done is put in order.');
    controller.abort();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);

  const canAsk = interactive && !json && process.stdin.isTTY && process.stdout.isTTY;
  const person = canAsk ? terminalPrompts(controller, renderer) : NON_INTERACTIVE;
  try {
    return await work({ renderer, signal: controller.signal, person });
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
