import { mkdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { removePath } from './files.js';
import { identify, isRunning } from './processes.js';
import { readText } from './text-file.js';

const HEARTBEAT_MS = 5000;
const STALE_MS = 60_000;
const EMPTY_FILE_MS = 500;

/** A lock is stale if its owner has exited, or if the owner cannot be checked and its heartbeat has stopped. */
function isStale(file: string): boolean {
  const [pid, host, started] = (readText(file) ?? '').split(' ');
  if (host === hostname()) {
    if (!isRunning({ pid: Number(pid), started })) return true;
    // A suspended owner has no heartbeat, but will continue.
    if (started) return false;
  }
  const touched = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
  return Date.now() - touched > (host === undefined ? EMPTY_FILE_MS : STALE_MS);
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

/** Takes a second lock, so that two processes that both find the lock stale cannot remove each other's new one. */
function removeIfStale(file: string): void {
  const guard = `${file}.takeover`;
  if (!isStale(file)) return;
  if (isStale(guard)) removePath(guard);
  if (!create(guard)) return;
  if (isStale(file)) removePath(file);
  removePath(guard);
}

/** Describes the process that holds the lock. Undefined if the lock is free or stale. */
export function ownerOf(file: string): string | undefined {
  const [pid, host] = (readText(file) ?? '').split(' ');
  return host === undefined || isStale(file) ? undefined : `process ${pid} on ${host}`;
}

/** Returns a function that releases the lock, or `undefined` if another process holds it. */
export function tryLock(file: string): (() => void) | undefined {
  mkdirSync(dirname(file), { recursive: true });
  removeIfStale(file);
  if (!create(file)) return undefined;
  const heartbeat = setInterval(() => {
    try {
      utimesSync(file, new Date(), new Date());
    } catch {
      // The folder was deleted. The next write reports that.
    }
  }, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    removePath(file);
  };
}
