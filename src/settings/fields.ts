import { IntegrateError } from '../system/errors.js';
import { oneLine, shorten } from '../system/text.js';

export interface Settings {
  cacheDirectory: string;
  maxPages: number;
  /** Milliseconds between requests to one host. */
  delay: number;
  /** Seconds. */
  requestTimeout: number;
  retries: number;
  language: string;
  userAgent: string;
}

export type SettingKey = keyof Settings;

interface Field<T> {
  about: string;
  expected: string;
  example: string;
  /** Parses the text. Returns undefined if it is not valid. */
  check: (text: string) => T | undefined;
}

function wholeNumber(min: number, max: number): Field<number>['check'] {
  return (text) => (/^\+?\d+$/.test(text) && +text >= min && +text <= max ? +text : undefined);
}

export const FIELDS: { [K in SettingKey]: Field<Settings[K]> } = {
  cacheDirectory: {
    about: 'Where docs are cached. A team shares them by pointing at one folder.',
    expected: 'the path of a folder',
    example: '~/team-docs',
    check: (text) => (/^\P{Cc}+$/u.test(text) ? text : undefined),
  },
  maxPages: {
    about: 'The page limit for one library.',
    expected: 'a whole number from 1 to 1000000',
    example: '500',
    check: wholeNumber(1, 1_000_000),
  },
  delay: {
    about: 'Milliseconds between requests to one host.',
    expected: 'a whole number of milliseconds from 0 to 600000',
    example: '200',
    check: wholeNumber(0, 600_000),
  },
  requestTimeout: {
    about: 'Seconds that one request may take.',
    expected: 'a number of seconds above 0 and up to 3600',
    example: '30',
    check: (text) =>
      /^\+?\d*\.?\d+$/.test(text) && +text > 0 && +text <= 3600 ? +text : undefined,
  },
  retries: {
    about: 'How often a failed request is tried again.',
    expected: 'a whole number from 0 to 100',
    example: '3',
    check: wholeNumber(0, 100),
  },
  language: {
    about: 'The language to keep, where docs come in several.',
    expected: 'a language code',
    example: 'en',
    check: (text) =>
      /^[a-z]{2,3}([-_][a-z\d]{2,8})*$/i.test(text)
        ? text.replaceAll('_', '-').replace(/^[a-z]+/i, (code) => code.toLowerCase())
        : undefined,
  },
  userAgent: {
    about: 'The User-Agent header of requests for docs.',
    expected: 'one line of at most 300 ASCII characters',
    example: 'acme-docs/1.0',
    check: (text) => (/^[ -~]{1,300}$/.test(text) ? text : undefined),
  },
};

export const SETTING_KEYS: SettingKey[] = Object.keys(FIELDS) as SettingKey[];

/** Accepts any spelling of a key: maxPages, max-pages or MAX_PAGES. */
export function settingKey(spelling: string): SettingKey | undefined {
  const letters = spelling.replace(/[-_\s]/g, '').toLowerCase();
  return SETTING_KEYS.find((key) => key.toLowerCase() === letters);
}

export function quoted(value: unknown): string {
  return shorten(oneLine(JSON.stringify(value)), 60);
}

export function checkValue<K extends SettingKey>(
  key: K,
  given: unknown,
  label: string,
  hint: string,
): Settings[K] {
  const { check, expected, example }: Field<Settings[K]> = FIELDS[key];
  const isScalar = typeof given === 'string' || typeof given === 'number';
  const value = isScalar ? check(String(given).trim()) : undefined;
  if (value !== undefined && (typeof given === 'string' || typeof value === 'number')) return value;
  const message = `${label} is ${quoted(given)}, but must be ${expected}, such as ${example}.`;
  throw new IntegrateError('invalid-setting', message, hint);
}
