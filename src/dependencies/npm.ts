import { dirname, join } from 'node:path';
import semver from 'semver';
import { isJsonObject, lineOf, type JsonObject } from '../system/json.js';
import { ancestors, isFile, isInside, realPath, relativePath } from '../system/paths.js';
import type { Declared } from './dependency.js';
import { findNpmLock, type NpmLock } from './npm-locks.js';
import {
  invalidFile,
  parseJsonObject,
  projectFile,
  textAt,
  unreadable,
  type ProjectFile,
} from './project-file.js';
import { guessFromRange } from './semver-range.js';

// A later section wins. A peer that is also a dev dependency is installed as the latter.
const SECTIONS = ['peerDependencies', 'devDependencies', 'optionalDependencies', 'dependencies'];
const LOCAL = /^(?:(?:workspace|file|link|portal):|\.{1,2}(?:$|[/\\])|~?\/|[a-z]:[/\\])/i;

interface Entry {
  key: string;
  range: string;
  isDev: boolean;
}

/** Splits "npm:name@rest" and "name@rest". Any other text is returned whole as `rest`. */
function splitReference(reference: string): { name?: string; rest: string } {
  const [, name, rest = ''] =
    /^npm:((?:@[^@/]+\/)?[a-z][^@/:]*)$/i.exec(reference) ??
    /^(?:npm:)?((?:@[^@/]+\/)?[^@/:]+)@(.*)$/.exec(reference) ??
    [];
  return name ? { name, rest } : { rest: reference.replace(/^npm:/, '') };
}

function entriesOf(file: ProjectFile, manifest: JsonObject): Entry[] {
  const entries = new Map<string, Entry>();
  for (const section of SECTIONS) {
    const fail = (path: string[], given: unknown): never => {
      const problem = unreadable(JSON.stringify(given), `"${section}": { "rxjs": "^7.8.0" }`);
      throw invalidFile(file, lineOf(file.text, path), problem);
    };
    const table = manifest[section] ?? {};
    const ranges = isJsonObject(table) ? table : fail([section], table);
    for (const key of Object.keys(ranges)) {
      const range = textAt(ranges, key) ?? fail([section, key], ranges[key]);
      entries.set(key, { key, range, isDev: section === 'devDependencies' });
    }
  }
  return [...entries.values()];
}

function installedReference(root: string, key: string): [string | undefined, string] | undefined {
  const inside = join('node_modules', key, 'package.json');
  const parent = ancestors(root).find((directory) => isFile(join(directory, inside)));
  const file = parent === undefined ? undefined : projectFile(root, join(parent, inside));
  if (parent === undefined || !file) return undefined;
  // Yarn classic keeps the members of a workspace out of its lock file, and only links them.
  const [top, target] = [realPath(parent), realPath(file.path)];
  const isStored = isInside(realPath(join(parent, 'node_modules')), target);
  if (isInside(top, target) && !isStored && !relativePath(top, target).includes('node_modules/')) {
    return ['link:', file.name];
  }
  return [textAt(parseJsonObject(file), 'version'), file.name];
}

function resolveEntry(root: string, lock: NpmLock | undefined, entry: Entry): Declared[] {
  const { key, range, isDev } = entry;
  const { name = key, rest } = range.startsWith('npm:') ? splitReference(range) : { rest: range };
  if (LOCAL.test(rest)) return [];
  const exactly = (reference: string = '', source: string = ''): Declared[] | undefined => {
    const { name: realName = name, rest: version } = splitReference(reference);
    if (LOCAL.test(version)) return [];
    if (!semver.valid(version)) return undefined;
    return [{ name: realName, version, isExact: true, isDev, source }];
  };
  return (
    exactly(lock?.lookup(key, range), lock?.source) ??
    exactly(...(installedReference(root, key) ?? [])) ?? [
      { name, ...guessFromRange(rest), isDev, source: 'package.json' },
    ]
  );
}

export async function readNpm(file: ProjectFile): Promise<Declared[]> {
  const root = dirname(file.path);
  const manifest = parseJsonObject(file);
  const entries = entriesOf(file, manifest);
  const lock = await findNpmLock(root, manifest);
  return entries.flatMap((entry) => resolveEntry(root, lock, entry));
}
