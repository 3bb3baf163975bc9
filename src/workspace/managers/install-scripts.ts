// pnpm from 11, and npm where told to, fail a clean install over an install script that is neither allowed nor denied.
import { join } from 'node:path';
import semver from 'semver';
import { isJsonObject, readJson, setJson, valueAt } from '../../system/json.js';
import { deleteFile, editTextFile, readText } from '../../system/text-file.js';
import { PACKAGE_FILE } from '../packages.js';
import { DIALECTS, installRoot, type InstallContext } from './dialects.js';
import { pnpmState, settingOf, settingsLayers, textSetting } from './settings.js';

const OUR_COMMENT = ' # Set to true to let its install script run.';

export interface ScriptedPackage {
  name: string;
  version: string;
}

/** Splits `name@version`, as pnpm and npm write it in their lists. */
function splitKey(key: string): ScriptedPackage {
  const at = key.indexOf('@', 1);
  if (at < 0) return { name: key, version: '' };
  return { name: key.slice(0, at), version: key.slice(at + 1).split('(')[0] as string };
}

async function isStrict(context: InstallContext): Promise<boolean> {
  const { name } = context.packageManager;
  if (name !== 'npm' && name !== 'pnpm') return false;
  const layers = await settingsLayers(context);
  if (name === 'npm') return textSetting(layers, 'strictAllowScripts') === 'true';
  const version = semver.valid((await pnpmState(context)).version) ?? '0.0.0';
  const strict = textSetting(layers, 'strictDepBuilds') ?? String(semver.major(version) >= 11);
  const allowsAll = textSetting(layers, 'dangerouslyAllowAllBuilds') === 'true';
  return strict === 'true' && !allowsAll && semver.gte(version, '10.26.0');
}

async function scriptedPackages(context: InstallContext): Promise<ScriptedPackage[]> {
  const { root, packageManager } = context;
  // The list also holds the paths of the monorepo's own projects.
  if (packageManager.name === 'pnpm')
    return (await pnpmState(context)).pendingBuilds.map(splitKey).filter(({ version }) => version);
  type Locked = Partial<ScriptedPackage> & { hasInstallScript?: boolean };
  const lock = readJson<{ packages?: Record<string, Locked> }>(join(root, packageManager.lockFile));
  return Object.entries(lock?.packages ?? {})
    .filter(([path, { hasInstallScript }]) => hasInstallScript && path.includes('node_modules/'))
    .map(([path, { name, version = '' }]) => ({
      name: name ?? (path.split('node_modules/').at(-1) as string),
      version,
    }));
}

/** The keys for the packages that have no rule yet. An existing rule for other versions stays in force. */
function missingRules(packages: readonly ScriptedPackage[], rules: unknown): string[] {
  const known = Object.keys(isJsonObject(rules) ? rules : {}).map(splitKey);
  const keys = packages.flatMap(({ name, version }) => {
    const ranges = known.filter((rule) => rule.name === name).map((rule) => rule.version);
    if (ranges.some((range) => !range || range === version || semver.satisfies(version, range)))
      return [];
    return ranges.length > 0 ? `${name}@${version}` : name;
  });
  return [...new Set(keys)];
}

async function withDeniedBuilds(text: string, keys: readonly string[]): Promise<string> {
  const { parseDocument, isMap } = await import('yaml');
  const document = parseDocument(text);
  const rules = document.get('allowBuilds', true);
  const lines = (indent: string): string =>
    keys
      .map((key) => `${indent}${/^[\w.-]+$/.test(key) ? key : `'${key.replaceAll("'", "''")}'`}`)
      .map((key) => `${key}: false${OUR_COMMENT}\n`)
      .join('');
  const ended = (part: string): string => (part === '' || part.endsWith('\n') ? part : `${part}\n`);
  const isFlow = isMap(document.contents) && document.contents.flow;
  if (!document.has('allowBuilds') && !isFlow) return `${ended(text)}allowBuilds:\n${lines('  ')}`;
  if (isMap(rules) && !rules.flow && rules.range) {
    const [start, end] = rules.range;
    const indent = text.slice(text.lastIndexOf('\n', start) + 1, start);
    return ended(text.slice(0, end)) + lines(indent) + text.slice(end);
  }
  if (!isMap(rules)) document.delete('allowBuilds');
  for (const key of keys) document.setIn(['allowBuilds', key], false);
  return document.toString({ lineWidth: 0 });
}

/** The rules that turn scripts off, and where they go. */
export interface DenyRules {
  keys: string[];
  setting: string;
  file: string;
  write: () => Promise<void>;
}

/** Returns a function that finds the rules that a clean install needs for the packages added since this call. */
export async function watchInstallScripts(
  context: InstallContext,
): Promise<() => Promise<DenyRules | undefined>> {
  if (!(await isStrict(context))) return () => Promise.resolve(undefined);
  const idOf = ({ name, version }: ScriptedPackage): string => `${name}@${version}`;
  const before = new Set((await scriptedPackages(context)).map(idOf));
  return async () => {
    const added = (await scriptedPackages(context)).filter((own) => !before.has(idOf(own)));
    const isNpm = context.packageManager.name === 'npm';
    const file = isNpm ? PACKAGE_FILE : DIALECTS.pnpm.settingsFile;
    const [path, setting] = [
      join(installRoot(context), file),
      isNpm ? 'allowScripts' : 'allowBuilds',
    ];
    const rules = isNpm
      ? valueAt(readJson(path), [setting])
      : settingOf(await settingsLayers(context), setting);
    const keys = missingRules(added, rules);
    if (keys.length === 0) return undefined;
    const write = async (): Promise<void> => {
      const text = readText(path) ?? '';
      const edited = isNpm
        ? keys.reduce((own, key) => setJson(own, [setting, key], false), text)
        : await withDeniedBuilds(text, keys);
      editTextFile(path, () => edited);
    };
    return { keys, setting, file, write };
  };
}

/** Takes our own lines out of pnpm's settings, for the packages that have left its lock file. */
export function dropDeniedBuilds(context: InstallContext): void {
  const file = join(installRoot(context), DIALECTS.pnpm.settingsFile);
  const text = readText(file);
  if (!text?.includes(OUR_COMMENT)) return;
  const lock = readText(join(context.root, context.packageManager.lockFile)) ?? '';
  const isUnused = (line: string): boolean => {
    const { name } = splitKey(line.trim().replaceAll("'", '').split(': false #')[0] as string);
    const isLocked = [`\n  ${name}@`, `\n  '${name}@`].some((key) => lock.includes(key));
    return line.endsWith(`: false${OUR_COMMENT}`) && !isLocked;
  };
  const kept = text
    .split('\n')
    .filter((line) => !isUnused(line))
    .join('\n')
    .replace(/^allowBuilds:\n(?![\s#])/m, '');
  if (kept === '') deleteFile(file);
  else editTextFile(file, () => kept);
}
