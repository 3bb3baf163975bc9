import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** The system gives a pid out again, so the time of the start belongs to it. Windows tells none. */
export interface ProcessId {
  pid: number;
  started?: string;
}

function startOf(pid: number): string | undefined {
  if (process.platform === 'win32') return undefined;
  if (process.platform !== 'linux') {
    const settings = { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' } } as const;
    const { stdout } = spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], settings);
    return stdout?.replace(/\s/g, '') || undefined;
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return state === 'Z' ? undefined : fields[18];
  } catch {
    return undefined;
  }
}

export function identify(pid: number): ProcessId {
  return { pid, started: startOf(pid) };
}

export function isRunning({ pid, started }: ProcessId): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' && started === undefined;
  }
  return started === undefined || startOf(pid) === started;
}

export function sendSignal(pid: number, isGroup: boolean, signal: NodeJS.Signals): void {
  try {
    process.kill(isGroup ? -pid : pid, signal);
  } catch {
    // It has ended already.
  }
}
