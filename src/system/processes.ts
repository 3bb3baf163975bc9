import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

const SEEN_AT = 'seen-';
const MAX_START_DELAY_MS = 60_000;

/** The system reuses pids, so a process is identified by its start time too. */
export interface ProcessId {
  pid: number;
  started?: string;
}

/** The fields of a running Linux process's status, from its state on. */
function statusOf(pid: number): string[] | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields;
  } catch {
    return undefined;
  }
}

function startOf(pid: number): string | undefined {
  if (process.platform === 'win32') return undefined;
  if (process.platform !== 'linux') {
    const settings = { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' } } as const;
    const { stdout } = spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], settings);
    return stdout?.replace(/\s/g, '') || undefined;
  }
  return statusOf(pid)?.[19];
}

/** Pairs of a pid and its parent's. */
function processTable(): number[][] {
  if (process.platform === 'linux') {
    const pids = readdirSync('/proc').map(Number).filter(Number.isInteger);
    return pids.map((pid) => [pid, Number(statusOf(pid)?.[1])]);
  }
  const { stdout } = spawnSync('ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8' });
  return (stdout ?? '').split('\n').map((line) => line.split(' ').filter(Boolean).map(Number));
}

/** The processes that `pid` has started, directly or not. It does not work on Windows. */
export function descendantsOf(pid: number): ProcessId[] {
  const table = processTable();
  const family = new Set([pid]);
  for (const parent of family) {
    for (const [child, own] of table) if (own === parent && child) family.add(child);
  }
  return [...family].slice(1).map(identify);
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
