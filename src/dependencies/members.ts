import { dirname, join, posix } from 'node:path';
import type { Ecosystem } from './dependency.js';
import { goModuleName, goWorkFolders } from './go.js';
import {
  listAt,
  parseJsonObject,
  parseToml,
  parseYaml,
  projectFile,
  textAt,
  type ProjectFile,
} from './project-file.js';
import { normalName } from './python-requirement.js';

interface WorkspaceKind {
  manifest: string;
  /** Globs of the members' folders. One that starts with ! leaves some out. */
  patterns: (root: string) => Promise<unknown[]> | unknown[];
  nameIn: (manifest: ProjectFile) => Promise<string | undefined> | string | undefined;
}

export interface Member {
  folder: string;
  /** The name by which other members depend on it. */
  name: string | undefined;
}

async function tomlPatterns(root: string, name: string, ...path: string[]): Promise<unknown[]> {
  const file = projectFile(root, name);
  const content = file && (await parseToml(file));
  const excluded = listAt(content, ...path, 'exclude').map((pattern) => `!${String(pattern)}`);
  return [...listAt(content, ...path, 'members'), ...excluded];
}

async function npmPatterns(root: string): Promise<unknown[]> {
  const [pnpm, manifest] = ['pnpm-workspace.yaml', 'package.json'].map((name) =>
    projectFile(root, name),
  );
  const content = manifest && parseJsonObject(manifest);
  return [
    ...(pnpm ? listAt(await parseYaml(pnpm), 'packages') : []),
    ...listAt(content, 'workspaces'),
    ...listAt(content, 'workspaces', 'packages'),
  ];
}

const KINDS: Record<Ecosystem, WorkspaceKind> = {
  npm: {
    manifest: 'package.json',
    patterns: npmPatterns,
    nameIn: (file) => textAt(parseJsonObject(file), 'name'),
  },
  pypi: {
    manifest: 'pyproject.toml',
    patterns: (root) => tomlPatterns(root, 'pyproject.toml', 'tool', 'uv', 'workspace'),
    nameIn: async (file) => normalName(textAt(await parseToml(file), 'project', 'name') ?? ''),
  },
  go: {
    manifest: 'go.mod',
    patterns: (root) => {
      const file = projectFile(root, 'go.work');
      return file ? goWorkFolders(file) : [];
    },
    nameIn: goModuleName,
  },
  cargo: {
    manifest: 'Cargo.toml',
    patterns: (root) => tomlPatterns(root, 'Cargo.toml', 'workspace'),
    nameIn: async (file) => textAt(await parseToml(file), 'package', 'name'),
  },
};

/** The members of the workspace whose root this is. A plain project has none. */
export async function membersOf(ecosystem: Ecosystem, root: string): Promise<Member[]> {
  const { manifest, patterns, nameIn } = KINDS[ecosystem];
  const given = (await patterns(root)).filter((pattern) => typeof pattern === 'string');
  if (given.length === 0) return [];
  const toManifest = (pattern: string): string => posix.join(pattern.replace(/^!/, ''), manifest);
  const { glob } = await import('tinyglobby');
  const paths = await glob(given.filter((pattern) => !pattern.startsWith('!')).map(toManifest), {
    cwd: root,
    ignore: [
      '**/node_modules/**',
      ...given.filter((pattern) => pattern.startsWith('!')).map(toManifest),
    ],
    expandDirectories: false,
  });
  const members: Member[] = [];
  for (const path of paths.sort()) {
    const file = projectFile(root, path);
    if (file) members.push({ folder: dirname(join(root, path)), name: await nameIn(file) });
  }
  return members;
}
