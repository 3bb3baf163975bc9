import { basename, dirname } from 'node:path';
import { readCondaEnvironment } from './conda.js';
import type { Declared } from './dependency.js';
import { readPipfile } from './pipfile.js';
import { filesAtOrAbove, listAt, parseToml, textAt, type ProjectFile } from './project-file.js';
import { readPyproject } from './pyproject.js';
import { normalName } from './python-requirement.js';
import { readRequirements } from './requirements-txt.js';
import { readSetupCfg, readSetupPy } from './setup-py.js';
import { newest } from './versions.js';

const READERS: Record<string, (file: ProjectFile) => Declared[] | Promise<Declared[]>> = {
  'pyproject.toml': readPyproject,
  'requirements.txt': readRequirements,
  Pipfile: readPipfile,
  'setup.py': readSetupPy,
  'setup.cfg': readSetupCfg,
  'environment.yml': readCondaEnvironment,
  'environment.yaml': readCondaEnvironment,
};
export const PYTHON_MANIFESTS: string[] = Object.keys(READERS);

interface PythonLock {
  source: string;
  packages: unknown[];
}

/** The path of a package that uv or Poetry installs from the local disk. */
function localPath(locked: unknown): string | undefined {
  const type = textAt(locked, 'source', 'type');
  if (type === 'directory' || type === 'file') return textAt(locked, 'source', 'url');
  const kinds = ['editable', 'virtual', 'directory', 'path'];
  return kinds.map((kind) => textAt(locked, 'source', kind)).find(Boolean);
}

async function findLock(root: string): Promise<PythonLock | undefined> {
  for (const file of filesAtOrAbove(root, ['uv.lock', 'poetry.lock'])) {
    const packages = listAt(await parseToml(file), 'package');
    const members = packages.flatMap((locked) => localPath(locked) ?? []);
    const isForOtherProjects =
      file.projectPath && members.length > 0 && !members.includes(file.projectPath);
    if (!isForOtherProjects) return { source: file.name, packages };
  }
  return undefined;
}

function precision({ version, isExact }: Declared): number {
  return Number(isExact) + Number(version !== undefined);
}

/** Keeps the most precise entry for each package. It is dev only if all its entries are. */
function merge(mentions: Declared[]): Declared[] {
  const byName = new Map<string, Declared>();
  for (const mention of mentions) {
    const earlier = byName.get(mention.name) ?? mention;
    const best = precision(mention) > precision(earlier) ? mention : earlier;
    byName.set(mention.name, { ...best, isDev: earlier.isDev && mention.isDev });
  }
  return [...byName.values()];
}

function resolveDeclared(declared: Declared, lock: PythonLock): Declared[] {
  const locked = lock.packages.filter(
    (one) => normalName(textAt(one, 'name') ?? '') === declared.name,
  );
  if (locked.some(localPath)) return [];
  // A lock file holds several versions where they differ by Python version or platform.
  const version = newest(locked.flatMap((one) => textAt(one, 'version') ?? []));
  return [version ? { ...declared, version, isExact: true, source: lock.source } : declared];
}

export async function readPython(manifests: [ProjectFile, ...ProjectFile[]]): Promise<Declared[]> {
  const mentions: Declared[] = [];
  for (const file of manifests) {
    mentions.push(...((await READERS[basename(file.path)]?.(file)) ?? []));
  }
  const lock = await findLock(dirname(manifests[0].path));
  return merge(mentions).flatMap((declared) => (lock ? resolveDeclared(declared, lock) : declared));
}
