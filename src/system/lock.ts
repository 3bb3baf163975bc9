import { mkdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { readText } from './text-file.js';

const HEARTBEAT_MS = 5000;
const STALE_MS = 60_000;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Its owner has died here, or has gone silent on another machine that shares the folder. */
function isAbandoned(file: string): boolean {
  const [pid, host] = (readText(file) ?? '').split(' ');
  if (host === hostname() && !isRunning(Number(pid))) return true;
  const touched = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
  return Date.now() - touched > STALE_MS;
}

function create(file: string): boolean {
  try {
    writeFileSync(file, `${process.pid} ${hostname()}`, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

/** Under a second lock, so that of two who find it abandoned, one cannot remove the other's. */
function clearIfAbandoned(file: string): void {
  const guard = `${file}.takeover`;
  if (!isAbandoned(file)) return;
  if (isAbandoned(guard)) rmSync(guard, { force: true });
  if (!create(guard)) return;
  if (isAbandoned(file)) rmSync(file, { force: true });
  rmSync(guard, { force: true });
}

/** Returns what releases the lock, or `undefined` where somebody else holds it. */
export function tryLock(file: string): (() => void) | undefined {
  mkdirSync(dirname(file), { recursive: true });
  clearIfAbandoned(file);
  if (!create(file)) return undefined;
  const heartbeat = setInterval(() => {
    try {
      utimesSync(file, new Date(), new Date());
    } catch {
      // The folder was deleted under us; the next write says so.
    }
  }, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(file, { force: true });
  };
}
