import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import envPaths, { type Paths } from 'env-paths';
import { lineOf } from '../system/json.js';
import { OWN_VERSION } from '../system/own-package.js';
import { readText } from '../system/text-file.js';
import { checkValue, FIELDS, SETTING_KEYS, settingKey, type Settings } from './fields.js';
import { FIX_OR_RESET, parseSettings } from './format.js';

export type { Settings };

export interface SettingDescription {
  key: keyof Settings;
  value: string | number;
  isDefault: boolean;
  about: string;
}

function folders(): Pick<Paths, 'cache' | 'config'> {
  const home = process.env.FAM_INTEGRATE_HOME;
  if (!home) return envPaths('fam-integrate', { suffix: '' });
  return { cache: resolve(home, 'cache'), config: resolve(home) };
}

function defaults(): Settings {
  return {
    cacheDirectory: folders().cache,
    maxPages: 500,
    delay: 200,
    requestTimeout: 30,
    retries: 3,
    language: 'en',
    userAgent: `fam-integrate/${OWN_VERSION} (documentation reader)`,
  };
}

export function settingsFile(): string {
  return join(folders().config, 'settings.json');
}

export function absoluteFolder(folder: string, base: string): string {
  return /^~($|[/\\])/.test(folder) ? join(homedir(), folder.slice(2)) : resolve(base, folder);
}

export function readSettings(): Settings {
  const file = settingsFile();
  const text = readText(file) ?? '';
  const settings = defaults();
  for (const [spelling, given] of Object.entries(parseSettings(text, file))) {
    const key = settingKey(spelling);
    if (!key || given === null) continue;
    const label = `${file}, line ${lineOf(text, [spelling])}: ${spelling}`;
    Object.assign(settings, { [key]: checkValue(key, given, label, FIX_OR_RESET) });
  }
  return { ...settings, cacheDirectory: absoluteFolder(settings.cacheDirectory, dirname(file)) };
}

export function describeSettings(): SettingDescription[] {
  const [settings, standard] = [readSettings(), defaults()];
  return SETTING_KEYS.map((key) => ({
    key,
    value: settings[key],
    isDefault: settings[key] === standard[key],
    about: FIELDS[key].about,
  }));
}

/** Checks what the user typed. The label names the field in the error, such as --max-pages. */
export function checkSetting<K extends keyof Settings>(
  key: K,
  text: string,
  label: string = key,
): Settings[K] {
  return checkValue(key, text, label, `Run again with a value such as ${FIELDS[key].example}.`);
}
