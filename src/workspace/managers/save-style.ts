// A new package is declared as the project's others are: exactly, or with their kind of range.
import { join } from 'node:path';
import semver from 'semver';
import { setJson } from '../../system/json.js';
import type { Runner } from '../../system/runner.js';
import { editTextFile } from '../../system/text-file.js';
import { ANGULAR_CORE, isAngularPackage } from '../angular-packages.js';
import {
  declarationsIn,
  declaredDependencies,
  installedPackage,
  PACKAGE_FILE,
} from '../packages.js';
import { callManager, type InstallContext } from './dialects.js';
import { settingsLayers, textSetting } from './settings.js';

const PREFIXES = ['^', '~', ''];

function prefixOf(range: string | undefined = ''): string | undefined {
  return PREFIXES.find(
    (prefix) => range.startsWith(prefix) && semver.valid(range.slice(prefix.length)),
  );
}

/** The manager's setting decides. Without one, Angular's packages follow @angular/core, and others follow most dependencies. */
export async function savePrefix(context: InstallContext): Promise<(name: string) => string> {
  const layers = await settingsLayers(context);
  const isExact = ['saveExact', 'exact'].some((name) => textSetting(layers, name) === 'true');
  const set = textSetting(layers, 'savePrefix') ?? textSetting(layers, 'defaultSemverRangePrefix');
  const declared = declaredDependencies(context.root);
  const used = [...declared.values()].map(prefixOf);
  const count = (prefix: string): number => used.filter((own) => own === prefix).length;
  const [usual = '^'] = PREFIXES.toSorted((a, b) => count(b) - count(a));
  return (name) =>
    (isExact ? '' : PREFIXES.find((prefix) => prefix === set)) ??
    (isAngularPackage(name) ? prefixOf(declared.get(ANGULAR_CORE)) : undefined) ??
    usual;
}

export interface RangeChange {
  name: string;
  from: string;
  to: string;
}

/** Yarn finds a locked version by the text of its range, and would look for the newest under a new one. */
function withRangeInLock(lock: string, { name, from, to }: RangeChange, isBerry: boolean): string {
  const descriptor = (range: string): string => `${name}@${isBerry ? 'npm:' : ''}${range}`;
  const lines = lock.split('\n');
  const keysOf = (line: string): string[] =>
    /^[^\s#].*:$/.test(line) ? line.slice(0, -1).replaceAll('"', '').split(', ') : [];
  const at = lines.findIndex((line) => keysOf(line).includes(descriptor(from)));
  if (at < 0 || lines.some((line) => keysOf(line).includes(descriptor(to)))) return lock;
  const keys = [descriptor(to), ...keysOf(lines[at] as string)];
  return lines.with(at, `"${keys.join(isBerry ? ', ' : '", "')}":`).join('\n');
}

export function replaceRanges(root: string, changes: readonly RangeChange[]): void {
  editTextFile(join(root, PACKAGE_FILE), (text = '{}') => {
    const declared = declarationsIn(text);
    return changes.reduce((edited, { name, from, to }) => {
      const own = declared.get(name);
      return own?.range === from ? setJson(edited, [own.section, name], to) : edited;
    }, text);
  });
}

/** Gives packages that were just added the project's kind of range, and leaves them at their versions. */
export async function followSaveStyle(
  runner: Runner,
  context: InstallContext,
  /** The range that each was asked for in. */
  added: ReadonlyMap<string, string>,
  prefixFor: (name: string) => string,
): Promise<void> {
  const { root, packageManager } = context;
  const declared = declaredDependencies(root);
  const versionOf = (name: string): string => installedPackage(root, name)?.version ?? '';
  const changes = [...added].flatMap(([name, asked]) => {
    const [from = '', version] = [declared.get(name), versionOf(name)];
    const to = prefixFor(name) + version;
    // A range that somebody chose may be narrowed, but not widened.
    const isAllowed = semver.valid(asked) || !semver.validRange(asked) || semver.subset(to, asked);
    return version && from !== to && semver.validRange(from) && isAllowed
      ? [{ name, from, to, version }]
      : [];
  });
  if (changes.length === 0) return;

  replaceRanges(root, changes);
  if (packageManager.name === 'yarn') {
    const isBerry = packageManager.dialect === 'berry';
    editTextFile(join(root, packageManager.lockFile), (lock) =>
      changes.reduce((text, change) => text && withRangeInLock(text, change, isBerry), lock),
    );
  }
  await callManager(runner, packageManager, 'sync');
  // The version that was chosen matters more than the style.
  const moved = changes.filter(({ name, version }) => versionOf(name) !== version);
  if (moved.length === 0) return;
  replaceRanges(
    root,
    moved.map(({ name, to, version }) => ({ name, from: to, to: version })),
  );
  await callManager(runner, packageManager, 'sync');
}
