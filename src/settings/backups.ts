import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { removePath } from '../system/files.js';
import { settingsFile } from './settings.js';

const MAX_BACKUPS = 20;
// The serial number gives the order, so that a clock set back cannot upset it.
const BACKUP_NAME = /^\d+-[\dT-]+Z\.json$/;

function backupFolder(): string {
  return join(dirname(settingsFile()), 'settings-backups');
}

function serialOf(backup: string): number {
  return parseInt(basename(backup), 10);
}

/** Absolute paths, newest first. */
export function listBackups(): string[] {
  const folder = backupFolder();
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => BACKUP_NAME.test(name))
    .sort((one, other) => serialOf(other) - serialOf(one))
    .map((name) => join(folder, name));
}

function writeBackup(content: Buffer, serial: number): string {
  const time = new Date().toISOString().replace(/[:.]/g, '-');
  const path = join(backupFolder(), `${String(serial).padStart(4, '0')}-${time}.json`);
  try {
    writeFileSync(path, content, { flag: 'wx' });
    return path;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    return writeBackup(content, serial + 1);
  }
}

export function keepBackup(content: Buffer): string {
  mkdirSync(backupFolder(), { recursive: true });
  const earlier = listBackups();
  const path = writeBackup(content, serialOf(earlier[0] ?? '0') + 1);
  for (const old of earlier.slice(MAX_BACKUPS - 1)) removePath(old);
  return path;
}
