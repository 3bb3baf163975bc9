import type { IPty } from '@lydell/node-pty';
import { execa } from 'execa';
import { readSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Screen, SCROLLBACK_ROWS, SIZE } from './screen.js';

export const KEYS = {
  enter: '\r',
  space: ' ',
  backspace: '\x7f',

  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
} as const;

const REACTION_MS = 1000;
const FRAME_GAP_MS = 12;
const MAX_FRAME_MS = 500;

/** Members that node-pty has but does not declare. */
interface PtyInternals {
  _agent?: { _conoutSocketWorker?: { dispose: () => void } };
  fd?: number;
  ptsName?: string;
  on?: (event: 'end', listener: () => void) => void;
}

export interface InputMode {
  /** Keys arrive one by one, not as whole lines. */
  isRaw: boolean;
  echoes: boolean;
}

type Environment = Record<string, string | undefined>;
export type StartTerminal = (
  file: string,
  args: string[] | string,
  cwd: string,
  env: Environment,
) => Terminal;

/** Returns undefined on a platform for which node-pty has no binary. */
export async function loadTerminal(): Promise<StartTerminal | undefined> {
  const [pty, xterm] = await Promise.all([
    import('@lydell/node-pty').catch(() => undefined),
    import('@xterm/headless'),
  ]);
  if (!pty) return undefined;
  return (file, args, cwd, env) => {
    const options = { ...SIZE, scrollback: SCROLLBACK_ROWS, allowProposedApi: true };
    const emulator = new xterm.default.Terminal({ ...options, logLevel: 'off' });
    const child = pty.spawn(file, args, {
      ...SIZE,
      name: 'xterm-256color',
      cwd,
      env,
      encoding: null,
    });
    // A program may ask the terminal where its cursor is, and wait for the response.
    emulator.onData((response) => child.write(response));
    return new Terminal(child, new Screen(emulator));
  };
}

/** A program in a pseudo-terminal: its keyboard and its screen. */
export class Terminal {
  /** Resolves, once all output is drawn, with whether the program succeeded. */
  readonly ended: Promise<boolean>;
  hasEnded: boolean = false;
  /** Grows with every piece of output. */
  revision: number = 0;
  private lastOutputAt: number = performance.now();
  private wake: (() => void) | undefined;

  constructor(
    private readonly child: IPty & PtyInternals,
    readonly screen: Screen,
  ) {
    child.onData((output) => this.receive(output));
    child.on?.('end', () => this.drain());
    this.ended = new Promise((resolve) => {
      child.onExit(({ exitCode, signal }) => {
        this.hasEnded = true;
        this.wake?.();
        resolve(screen.drawn().then(() => exitCode === 0 && !signal));
      });
    });
  }

  get pid(): number {
    return this.child.pid;
  }

  get silentMs(): number {
    return performance.now() - this.lastOutputAt;
  }

  /** On Windows, the console and its thread outlive the program, and would keep our own process alive. */
  close(): void {
    const thread = this.child._agent?._conoutSocketWorker;
    try {
      // After exit, `kill` could hit another process that has reused the pid.
      if (this.hasEnded && thread) thread.dispose();
      else this.child.kill();
    } catch {
      // It is closed already.
    }
  }

  /** Waits for output or the end, but no longer than `ms`. */
  async activity(ms: number): Promise<void> {
    if (this.hasEnded) return;
    await new Promise<void>((resolve) => {
      // setImmediate lets output that arrived while this process was busy be read first.
      const timer = setTimeout(() => setImmediate(resolve), Math.max(ms, 0));
      this.wake = (): void => resolve(clearTimeout(timer));
    });
  }

  /** Sends keys, and waits until the program has redrawn. */
  async press(keys: string, reactionMs: number = REACTION_MS): Promise<void> {
    if (this.hasEnded || keys === '') return;
    this.child.write(keys);
    await this.activity(reactionMs);
    await this.settle();
  }

  /** Waits for the rest of a frame that is written in several chunks. */
  async settle(gapMs: number = FRAME_GAP_MS): Promise<void> {
    const deadline = performance.now() + MAX_FRAME_MS;
    let seen: number;
    do {
      seen = this.revision;
      await sleep(gapMs);
      await this.screen.drawn();
    } while (seen !== this.revision && performance.now() < deadline);
  }

  /** Undefined if the system does not report it. */
  async inputMode(): Promise<InputMode | undefined> {
    const device = this.child.ptsName;
    if (device === undefined) return undefined;
    const args = [process.platform === 'linux' ? '-F' : '-f', device, '-a'];
    const { stdout } = await execa('stty', args, { reject: false, timeout: REACTION_MS });
    if (!stdout?.includes('icanon')) return undefined;
    return { isRaw: stdout.includes('-icanon'), echoes: !/\s-echo\s/.test(stdout) };
  }

  private receive(output: string | Uint8Array): void {
    this.revision++;
    this.lastOutputAt = performance.now();
    this.screen.write(output);
    this.wake?.();
  }

  /** Node treats a hang-up as the end of the stream even if output is unread, so read the rest. */
  private drain(): void {
    const { fd } = this.child;
    if (fd === undefined) return;
    try {
      for (;;) {
        const chunk = Buffer.alloc(4096);
        const length = readSync(fd, chunk);
        if (length === 0) return;
        this.receive(chunk.subarray(0, length));
      }
    } catch {
      // An emptied terminal reports an I/O error.
    }
  }
}
