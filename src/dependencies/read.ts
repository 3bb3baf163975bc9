import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { ancestors, isFile } from '../system/paths.js';
import { readCargo } from './cargo.js';
import type { Declared, Dependency, Ecosystem } from './dependency.js';
import { FRAMEWORKS } from './frameworks.js';
import { readGo } from './go.js';
import { readNpm } from './npm.js';
import { projectFile, type ProjectFile } from './project-file.js';
import { readPython } from './python.js';
import { compareVersions } from './versions.js';

export type { Dependency };

interface Reader {
  ecosystem: Ecosystem;
  manifests: string[];
  read: (found: [ProjectFile, ...ProjectFile[]]) => Declared[] | Promise<Declared[]>;
}

const READERS: Reader[] = [
  { ecosystem: 'npm', manifests: ['package.json'], read: ([file]) => readNpm(file) },
  { ecosystem: 'pypi', manifests: ['pyproject.toml', 'requirements.txt'], read: readPython },
  { ecosystem: 'go', manifests: ['go.mod'], read: ([file]) => readGo(file) },
  { ecosystem: 'cargo', manifests: ['Cargo.toml'], read: ([file]) => readCargo(file) },
];

function findProject(cwd: string): string {
  const manifests = READERS.flatMap((reader) => reader.manifests);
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

/** The direct dependencies of the nearest project: frameworks, then run-time, then dev. */
export async function readDependencies(cwd: string): Promise<Dependency[]> {
  const root = findProject(cwd);
  const found = new Map<string, Dependency>();
  for (const { ecosystem, manifests, read } of READERS) {
    const [first, ...others] = manifests.flatMap((name) => projectFile(root, name) ?? []);
    for (const declared of first ? await read([first, ...others]) : []) {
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
