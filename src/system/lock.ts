import { mkdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { removePath } from './files.js';
import { identify, isRunning } from './processes.js';
import { readText } from './text-file.js';

const HEARTBEAT_MS = 5000;
const STALE_MS = 60_000;
const UNSIGNED_MS = 500;

/** Its owner has died here, or has gone silent where we cannot see whether it lives. */
function isAbandoned(file: string): boolean {
  const [pid, host, started] = (readText(file) ?? '').split(' ');
  if (host === hostname()) {
    if (!isRunning({ pid: Number(pid), started })) return true;
    // One that is only suspended will go on.
    if (started) return false;
  }
  const touched = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
  return Date.now() - touched > (host === undefined ? UNSIGNED_MS : STALE_MS);
}

function create(file: string): boolean {
  try {
    writeFileSync(file, [process.pid, hostname(), identify(process.pid).started].join(' ').trim(), {
      flag: 'wx',
    });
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
  if (isAbandoned(guard)) removePath(guard);
  if (!create(guard)) return;
  if (isAbandoned(file)) removePath(file);
  removePath(guard);
}

/** In words. Undefined where nobody holds it, or only the dead. */
export function ownerOf(file: string): string | undefined {
  const [pid, host] = (readText(file) ?? '').split(' ');
  return host === undefined || isAbandoned(file) ? undefined : `process ${pid} on ${host}`;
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
    removePath(file);
  };
}
