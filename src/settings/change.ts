import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { removePath } from '../system/files.js';
import { isFile, realPath } from '../system/paths.js';
import { decodeText, encodeText, type TextFormat } from '../system/text-file.js';
import { listed } from '../system/text.js';
import { keepBackup, listBackups } from './backups.js';
import { withoutSetting, withSetting } from './edit.js';
import { quoted, SETTING_KEYS, settingKey, type SettingKey } from './fields.js';
import { FORMAT_VERSION, isBlank, parseSettings, refuseNewerFormat } from './format.js';
import { absoluteFolder, checkSetting, settingsFile } from './settings.js';

export { listBackups };

const NO_SETTINGS = `{\n  "formatVersion": ${FORMAT_VERSION}\n}\n`;

/** Resolves a symlink, even one whose target does not exist yet. */
function linkTarget(path: string): string {
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return realPath(isLink ? resolve(realPath(dirname(path)), fs.readlinkSync(path)) : path);
}

function writeAtomically(path: string, content: Buffer): void {
  const target = linkTarget(path);
  const draft = `${target}.${randomUUID()}`;
  fs.mkdirSync(dirname(target), { recursive: true });
  try {
    fs.writeFileSync(draft, content);
    if (isFile(target)) fs.chmodSync(draft, fs.statSync(target).mode);
    fs.renameSync(draft, target);
  } finally {
    removePath(draft);
  }
}

function replaceFile(change: (before: Buffer) => Buffer): string {
  const file = settingsFile();
  const before = isFile(file) ? fs.readFileSync(file) : Buffer.from(NO_SETTINGS);
  refuseNewerFormat(decodeText(before).text, file);
  const after = change(before);
  const backup = keepBackup(before);
  writeAtomically(file, after);
  return backup;
}

function editFile(edit: (text: string, format: TextFormat) => string): string {
  return replaceFile((before) => {
    const { text, ...format } = decodeText(before);
    parseSettings(text, settingsFile());
    const whole = isBlank(text) ? `${text}\n${NO_SETTINGS}`.trimStart() : text;
    return encodeText(edit(whole, format), format);
  });
}

function knownKey(spelling: string): SettingKey {
  const key = settingKey(spelling);
  if (key) return key;
  throw new IntegrateError(
    'unknown-setting',
    `There is no setting ${quoted(spelling)}. The settings are ${SETTING_KEYS.join(', ')}.`,
    'For example: fam-integrate config set maxPages 500',
  );
}

function cacheFolder(text: string, cwd: string): string {
  const folder = absoluteFolder(checkSetting('cacheDirectory', text), cwd);
  if (!isFile(folder)) return folder;
  throw new IntegrateError(
    'invalid-setting',
    `cacheDirectory is ${quoted(text)}, a file, but must be a folder, such as ~/team-docs.`,
    'Run again with a folder. It need not exist yet.',
  );
}

/** A legacy code page cannot hold every character, but it can hold their escapes. */
function literalOf(value: string | number, { encoding }: TextFormat): string {
  const literal = JSON.stringify(value);
  if (encoding !== 'latin1') return literal;
  return literal.replace(/[^ -~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Returns the path of the backup that it made, as do `resetSettings` and `restoreSettings`. */
export function setSetting(key: string, text: string, cwd: string = process.cwd()): string {
  const known = knownKey(key);
  const value = known === 'cacheDirectory' ? cacheFolder(text, cwd) : checkSetting(known, text);
  return editFile((content, format) => withSetting(content, known, literalOf(value, format)));
}

export function resetSettings(key?: string): string {
  if (key === undefined) return replaceFile(() => Buffer.from(NO_SETTINGS));
  const known = knownKey(key);
  return editFile((content) => withoutSetting(content, known));
}

/** Restores the newest backup, or one given by its name or by its path in `listBackups`. */
export function restoreSettings(backup?: string): string {
  const backups = listBackups();
  const chosen = backups.find((path) => [undefined, path, basename(path)].includes(backup));
  if (chosen) return replaceFile(() => fs.readFileSync(chosen));
  const names = backups.map((path) => basename(path));
  throw new IntegrateError(
    'no-backup',
    `There is no backup of the settings${backup === undefined ? '' : ` named ${quoted(backup)}`}.`,
    names.length > 0
      ? `Name one of these, newest first: ${listed(names, 5)}`
      : 'Each `fam-integrate config set` or `config reset` keeps one.',
  );
}
