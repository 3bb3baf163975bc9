import { execa } from 'execa';
import { IntegrateError } from './errors.js';
import { descendantsOf, isRunning, sendSignal, type ProcessId } from './processes.js';

const GRACE_MS = 3000;
export const IS_WINDOWS: boolean = process.platform === 'win32';

export interface Watched {
  pid: number | undefined;
  /** It leads a process group, which ends with it. */
  isGroup: boolean;
  label: string;
  timeoutSeconds: number;
  signal: AbortSignal | undefined;
}

export function endTree(pid: number | undefined, isGroup: boolean, how: NodeJS.Signals): void {
  if (pid === undefined) return;
  if (IS_WINDOWS) void execa('taskkill', ['/pid', String(pid), '/t', '/f'], { reject: false });
  else sendSignal(pid, isGroup, how);
}

/** Ends a child and its descendants when its time is up or the run is aborted. */
export class Watchdog {
  private limit: NodeJS.Timeout | undefined;
  private forced: NodeJS.Timeout | undefined;
  /** For a child without a process group, such as git with its hooks. */
  private descendants: ProcessId[] = [];
  private remainingMs: number;
  private resumedAt: number = 0;

  constructor(private readonly watched: Watched) {
    this.remainingMs = watched.timeoutSeconds * 1000;
    this.resume();
    watched.signal?.addEventListener('abort', this.stop);
  }

  pause(): void {
    clearTimeout(this.limit);
    this.remainingMs -= performance.now() - this.resumedAt;
  }

  resume(): void {
    this.resumedAt = performance.now();
    this.limit = setTimeout(this.stop, Math.max(0, this.remainingMs));
  }

  endTree(how: NodeJS.Signals): void {
    endTree(this.watched.pid, this.watched.isGroup, how);
    this.signalDescendants(how);
  }

  /** Call once the child has ended. Throws if it was the watchdog that ended it. */
  release(): void {
    const { label, timeoutSeconds, signal } = this.watched;
    clearTimeout(this.limit);
    clearTimeout(this.forced);
    signal?.removeEventListener('abort', this.stop);
    if (!this.forced) return;
    this.signalDescendants('SIGKILL');
    signal?.throwIfAborted();
    throw new IntegrateError(
      'timeout',
      `${label} did not end within ${timeoutSeconds} s.`,
      'If it only needs longer, raise the limit with --timeout SECONDS.',
    );
  }

  private signalDescendants(how: NodeJS.Signals): void {
    for (const { pid } of this.descendants.filter(isRunning)) sendSignal(pid, false, how);
  }

  private readonly stop = (): void => {
    const { pid, isGroup } = this.watched;
    // They are listed first, because they lose their parent when the child ends.
    if (pid !== undefined && !isGroup && !IS_WINDOWS && !this.forced)
      this.descendants = descendantsOf(pid);
    this.endTree('SIGTERM');
    this.forced ??= setTimeout(() => this.endTree('SIGKILL'), GRACE_MS);
  };
}
