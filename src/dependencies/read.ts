import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { ancestors, isFile, relativePath } from '../system/paths.js';
import { readCargo } from './cargo.js';
import type { Declared, Dependency, Ecosystem } from './dependency.js';
import { FRAMEWORKS } from './frameworks.js';
import { readGo } from './go.js';
import { membersOf } from './members.js';
import { readNpm } from './npm.js';
import { projectFile, type ProjectFile } from './project-file.js';
import { PYTHON_MANIFESTS, readPython } from './python.js';
import { compareVersions } from './versions.js';

export type { Dependency };

interface Reader {
  ecosystem: Ecosystem;
  manifests: string[];
  read: (found: [ProjectFile, ...ProjectFile[]]) => Declared[] | Promise<Declared[]>;
}

const READERS: Reader[] = [
  { ecosystem: 'npm', manifests: ['package.json'], read: ([file]) => readNpm(file) },
  { ecosystem: 'pypi', manifests: PYTHON_MANIFESTS, read: readPython },
  { ecosystem: 'go', manifests: ['go.mod'], read: ([file]) => readGo(file) },
  { ecosystem: 'cargo', manifests: ['Cargo.toml'], read: ([file]) => readCargo(file) },
];
// These make a folder a workspace's root, even where it has no manifest.
const WORKSPACE_FILES = ['pnpm-workspace.yaml', 'go.work'];

function findProject(cwd: string): string {
  const manifests = [...READERS.flatMap((reader) => reader.manifests), ...WORKSPACE_FILES];
  const root = ancestors(cwd).find((folder) =>
    manifests.some((name) => isFile(join(folder, name))),
  );
  if (root !== undefined) return root;
  throw new IntegrateError(
    'no-project',
    `There is no project at or above ${cwd}: none of ${manifests.join(', ')}.`,
    "Run it in the project's folder, or leave out --deps.",
  );
}

function isFramework(ecosystem: Ecosystem, name: string): boolean {
  return FRAMEWORKS[ecosystem].includes(ecosystem === 'go' ? name.replace(/\/v\d+$/, '') : name);
}

function rank({ isFramework, isDev }: Dependency): number {
  if (isFramework) return 0;
  return isDev ? 2 : 1;
}

function inListingOrder(one: Dependency, other: Dependency): number {
  return (
    rank(one) - rank(other) ||
    one.name.localeCompare(other.name, 'en') ||
    compareVersions(other.version ?? '', one.version ?? '')
  );
}

/** Makes a member's file names relative to the root, both in results and in errors. */
async function readFrom(
  root: string,
  folder: string,
  read: () => ReturnType<Reader['read']>,
): Promise<Declared[]> {
  try {
    return (await read()).map((declared) => ({
      ...declared,
      source: relativePath(root, join(folder, declared.source)),
    }));
  } catch (error) {
    if (folder === root || !(error instanceof IntegrateError)) throw error;
    throw new IntegrateError(
      error.code,
      `In ${relativePath(root, folder)}: ${error.message}`,
      error.hint,
    );
  }
}

/** The dependencies of a project and of its workspace members, without the members themselves. */
async function declaredAt(
  root: string,
  { ecosystem, manifests, read }: Reader,
): Promise<Declared[]> {
  const members = await membersOf(ecosystem, root);
  const own = new Set(members.map(({ name }) => name));
  const all: Declared[] = [];
  for (const folder of new Set([root, ...members.map((member) => member.folder)])) {
    const [first, ...others] = manifests.flatMap((name) => projectFile(folder, name) ?? []);
    for (const declared of first
      ? await readFrom(root, folder, () => read([first, ...others]))
      : [])
      if (!own.has(declared.name)) all.push(declared);
  }
  return all;
}

/** The direct dependencies of the nearest project: frameworks, then run-time, then dev. */
export async function readDependencies(cwd: string): Promise<Dependency[]> {
  const root = findProject(cwd);
  const found = new Map<string, Dependency>();
  for (const reader of READERS) {
    const { ecosystem } = reader;
    for (const declared of await declaredAt(root, reader)) {
      const key = `${ecosystem} ${declared.name} ${declared.version}`;
      const isDev = declared.isDev && (found.get(key)?.isDev ?? true);
      found.set(key, {
        ...declared,
        ecosystem,
        isDev,
        isFramework: isFramework(ecosystem, declared.name),
      });
    }
  }
  return [...found.values()].sort(inListingOrder);
}
