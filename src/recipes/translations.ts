import { posix } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { isJsonObject, parseJson } from '../system/json.js';
import { isInPackage } from '../workspace/module-paths.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import { quoted } from './client-settings.js';
import type { UpkeepContext } from './definition.js';
import type { ProofInput, StepInput } from './schema.js';
import { cacheOffline, filesIn } from './service-worker.js';
import { buildListItem, file } from './steps.js';

const LANGUAGE = /^[a-z]{2,3}([_-][a-z\d]+)*$/i;
const SAMPLE: [string, string] = ['hello', 'Hello'];

export interface Translations {
  languages: [string, ...string[]];
  /** Where the browser finds the files, relative to the app's base. */
  baseUrl: string;
  steps: StepInput[];
  /** A key of the first language, and its text. */
  sample: [string, string];
}

function languagesFrom(given: unknown = 'en'): Translations['languages'] {
  const languages = String(given)
    .split(/[\s,]+/)
    .filter(Boolean);
  if (languages.length > 0 && languages.every((code) => LANGUAGE.test(code))) {
    return languages as Translations['languages'];
  }
  throw new IntegrateError(
    'invalid-option',
    `${JSON.stringify(given)} is not a list of language codes.`,
    'Write it as in: en,de,pt-BR',
  );
}

/** The languages that the app has files for, English first. */
function languagesIn(workspace: Workspace, folder: string): string | undefined {
  const isEnglish = (code: string): number => Number(/^en(?![a-z])/i.test(code));
  const codes = filesIn(workspace, folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => name.slice(0, -'.json'.length))
    .filter((code) => LANGUAGE.test(code))
    .sort((a, b) => isEnglish(b) - isEnglish(a) || a.localeCompare(b));
  return codes.length > 0 ? codes.join() : undefined;
}

/** The assets folder that the build copies in full, and its output path. */
function assetFolder({ project }: Workspace): { input: string; output: string } | undefined {
  const folders = (project.options.assets ?? []).flatMap((asset) => {
    if (typeof asset === 'string') {
      const output = posix.relative(`/${project.sourceRoot}`, `/${asset}`);
      return output === 'assets' ? [{ input: asset, output }] : [];
    }
    const isOwn = asset.glob === '**/*' && /(^|\/)(public|assets)\/?$/.test(asset.input);
    return isOwn && !isInPackage(asset.input) ? [{ output: '', ...asset }] : [];
  });
  return folders[0];
}

function plainEntries(value: unknown, key: string = ''): [string, string][] {
  if (typeof value === 'string') return /^[^{}]+$/.test(value.trim()) ? [[key, value.trim()]] : [];
  return Object.entries(isJsonObject(value) ? value : {}).flatMap(([name, inner]) =>
    plainEntries(inner, key === '' ? name : `${key}.${name}`),
  );
}

/** The app's translation files: one JSON file per language, among its assets. */
export function translationsOf(workspace: Workspace, given: unknown): Translations {
  const found = assetFolder(workspace);
  const { input, output } = found ?? {
    input: posix.join(workspace.project.root, 'public'),
    output: '',
  };
  const languages = languagesFrom(given ?? languagesIn(workspace, posix.join(input, 'i18n')));
  const pathOf = (language: string): string => posix.join(input, 'i18n', `${language}.json`);
  const fresh = `${JSON.stringify(Object.fromEntries([SAMPLE]), null, 2)}\n`;
  const first = pathOf(languages[0]);
  // A missing translation is returned as its key, so the key must not contain the text.
  const sample = plainEntries(parseJson(fileText(workspace, first) ?? fresh, first)).find(
    ([key, text]) => !key.includes(text),
  );
  const addSample: StepInput = { kind: 'json', file: first, path: [SAMPLE[0]], value: SAMPLE[1] };
  return {
    languages,
    baseUrl: posix.join('.', output, 'i18n/'),
    steps: [
      ...(found ? [] : [buildListItem(workspace, ['assets'], { glob: '**/*', input })]),
      ...languages.map((language) => file(pathOf(language), fresh)),
      ...(sample ? [] : [addSample]),
    ],
    sample: sample ?? SAMPLE,
  };
}

/** For `upkeep`: the service worker's default config leaves JSON files out. */
export function cacheTranslations({ workspace }: UpkeepContext): StepInput[] {
  const { input, output = '' } = assetFolder(workspace) ?? {};
  if (input === undefined) return [];
  const folder = posix.join('.', output, 'i18n');
  const files = filesIn(workspace, posix.join(input, 'i18n'))
    .filter((name) => name.endsWith('.json'))
    .map((name) => `${folder}/${name}`);
  return cacheOffline(workspace, [
    { name: 'translations', glob: `${folder}/**/*.json`, files, isNeededAtStart: true },
  ]);
}

/**
 * `translate` takes the code for a language and a key, and returns the code for an observable of
 * the translation.
 */
export function translationProof(
  { languages, sample: [key, text] }: Translations,
  translate: (language: string, key: string) => string,
): ProofInput {
  return {
    run: `return firstValueFrom(${translate(quoted(languages[0]), quoted(key))});`,
    expect: [{ selector: 'output', text, says: `a key is translated from ${languages[0]}.json` }],
  };
}
