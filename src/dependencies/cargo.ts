import { dirname } from 'node:path';
import semver from 'semver';
import { isJsonObject, valueAt, type JsonObject } from '../system/json.js';
import type { Declared } from './dependency.js';
import {
  invalidFile,
  filesAtOrAbove,
  lineContaining,
  listAt,
  parseToml,
  projectFile,
  tableAt,
  textAt,
  type ProjectFile,
} from './project-file.js';
import { guessFromRange } from './semver-range.js';
import { newest } from './versions.js';

const SECTION = /^(?:(dev|build)[-_])?dependencies$/;

interface Parsed {
  file: ProjectFile;
  content: JsonObject;
}

interface Entry {
  key: string;
  given: unknown;
  isDev: boolean;
}

async function findWorkspace(root: string): Promise<Parsed | undefined> {
  for (const file of filesAtOrAbove(root, ['Cargo.toml'])) {
    const content = await parseToml(file);
    if (content.workspace) return { file, content };
  }
  return undefined;
}

async function findLock(root: string, workspace: Parsed | undefined): Promise<Parsed | undefined> {
  const file =
    projectFile(root, 'Cargo.lock') ??
    (workspace && projectFile(root, workspace.file.path.replace(/toml$/, 'lock')));
  return file && { file, content: await parseToml(file) };
}

function entriesOf(manifest: JsonObject): Entry[] {
  // A virtual workspace root has no package, so its shared dependencies are listed.
  const shared = manifest.package ? [] : [manifest.workspace];
  return [manifest, ...Object.values(tableAt(manifest, 'target')), ...shared]
    .flatMap((parent) => Object.entries(tableAt(parent)))
    .filter(([section]) => SECTION.test(section))
    .flatMap(([section, table]) =>
      Object.entries(tableAt(table)).map(([key, given]) => ({
        key,
        given,
        isDev: section !== 'dependencies',
      })),
    );
}

/** Converts a Cargo requirement to an npm range. In Cargo, a bare 1.2 means ^1.2. */
function npmRange(requirement: string): string {
  const clauses = requirement.split(',').map((clause) => clause.trim());
  return clauses.map((clause) => (/^\d[^*]*$/.test(clause) ? `^${clause}` : clause)).join(' ');
}

function lockedVersion(
  lock: JsonObject,
  owner: string | undefined,
  name: string,
  range: string,
): string | undefined {
  const packages = listAt(lock, 'package');
  const versions = packages
    .filter((locked) => textAt(locked, 'name') === name)
    .flatMap((locked) => textAt(locked, 'version') ?? [])
    .filter((version) => range === '' || semver.satisfies(version, range));
  // Where several are locked, the owner's entry says which it uses: "name 1.2.3 (source)".
  const own = packages.find((locked) => textAt(locked, 'name') === owner);
  const used = listAt(own, 'dependencies').map((entry) => `${String(entry)} `);
  const chosen = versions.filter((version) =>
    used.some((entry) => entry.startsWith(`${name} ${version} `)),
  );
  return newest(chosen) ?? newest(versions);
}

export async function readCargo(file: ProjectFile): Promise<Declared[]> {
  const root = dirname(file.path);
  const manifest = await parseToml(file);
  const workspace = await findWorkspace(root);
  const lock = await findLock(root, workspace);
  return entriesOf(manifest).flatMap(({ key, given, isDev }) => {
    if (typeof given !== 'string' && !isJsonObject(given)) {
      const problem = `${key} is ${String(given)}, but must be a version in quotes, such as "1.0".`;
      throw invalidFile(file, lineContaining(file, key), problem);
    }
    const parent = valueAt(given, ['workspace']) === true ? workspace : undefined;
    const entry = parent ? valueAt(parent.content, ['workspace', 'dependencies', key]) : given;
    if (textAt(entry, 'path') !== undefined) return [];
    const name = textAt(entry, 'package') ?? key;
    const range = npmRange(textAt(entry) ?? textAt(entry, 'version') ?? '');
    const version =
      lock && lockedVersion(lock.content, textAt(manifest, 'package', 'name'), name, range);
    if (version) return { name, version, isExact: true, isDev, source: lock.file.name };
    return { name, ...guessFromRange(range), isDev, source: (parent?.file ?? file).name };
  });
}
