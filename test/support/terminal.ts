import { stripVTControlCharacters } from 'node:util';
import { spawn } from '@lydell/node-pty';
import { expect, vi } from 'vitest';

export function inTerminal(app, args) {
  const terminal = spawn(app.node, args, {
    cwd: app.root,
    env: { ...app.env, CI: '' },
    cols: 80,
    rows: 40,
  });
  let screen = '';
  terminal.onData((data) => (screen += stripVTControlCharacters(data)));
  return {
    answer: async (question, keys) => {
      await vi.waitFor(() => expect(screen).toContain(question), {
        timeout: 300_000,
        interval: 200,
      });
      terminal.write(keys);
    },
    ended: new Promise((resolve) =>
      terminal.onExit(({ exitCode }) => resolve({ exitCode, screen })),
    ),
  };
}
