import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const SEEN_AT = 'seen-';
const MAX_START_DELAY_MS = 60_000;

/** The system reuses pids, so a process is identified by its start time too. */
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

/** Identifies a child that has just started. Asking Windows for its start time would take longer than most children run. */
export function identifyChild(pid: number): ProcessId {
  return process.platform === 'win32' ? { pid, started: `${SEEN_AT}${Date.now()}` } : identify(pid);
}

/** A process that reuses the pid has started after `time`. One that cannot be queried is not ours. */
function startedBy(pid: number, time: number): boolean {
  const script = `([DateTimeOffset](Get-Process -Id ${pid}).StartTime).ToUnixTimeMilliseconds()`;
  const args = ['-NoProfile', '-NonInteractive', '-Command', script];
  const { stdout } = spawnSync('powershell.exe', args, { encoding: 'utf8', windowsHide: true });
  const start = Number.parseInt(stdout ?? '', 10);
  return start <= time && start > time - MAX_START_DELAY_MS;
}

export function isRunning({ pid, started }: ProcessId): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' && started === undefined;
  }
  if (started?.startsWith(SEEN_AT)) return startedBy(pid, Number(started.slice(SEEN_AT.length)));
  return started === undefined || startOf(pid) === started;
}

export function sendSignal(pid: number, isGroup: boolean, signal: NodeJS.Signals): void {
  try {
    process.kill(isGroup ? -pid : pid, signal);
  } catch {
    // It has ended already.
  }
}
