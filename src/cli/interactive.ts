import { terminalPrompts, NON_INTERACTIVE, type PromptHandlers } from './prompts.js';
import { Renderer } from './renderer.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface InteractiveSession {
  renderer: Renderer;
  signal: AbortSignal;
  prompts: PromptHandlers;
}

/**
 * Runs a long command with a renderer, an abort signal for Ctrl+C, and prompts if there is a
 * terminal.
 */
export async function runInteractively(
  { json, interactive }: { json?: boolean; interactive?: boolean },
  work: (session: InteractiveSession) => Promise<number>,
): Promise<number> {
  const renderer = new Renderer(json ? process.stderr : process.stdout);
  const controller = new AbortController();
  const onSignal = (): void => {
    renderer.notice('Stopping. Please wait while unfinished changes are cleaned up.');
    controller.abort();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);

  const canAsk = interactive && !json && process.stdin.isTTY && process.stdout.isTTY;
  const prompts = canAsk ? terminalPrompts(controller, renderer) : NON_INTERACTIVE;
  try {
    return await work({ renderer, signal: controller.signal, prompts });
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
