import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readJson } from '../system/json.js';
import { ancestors, relativePath } from '../system/paths.js';
import type { Workspace } from '../workspace/workspace.js';

/** In the order in which ESLint looks for them. */
const FLAT = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].map((type) => `eslint.config.${type}`);
const LEGACY = ['.js', '.cjs', '.yaml', '.yml', '.json', ''].map((type) => `.eslintrc${type}`);

export interface EslintConfig {
  /** Relative to the workspace. */
  file: string;
  isLegacy: boolean;
}

/** The config that applies to the app: in its own folder, or above it as far as the repository goes. */
export function findEslintConfig({ root, project }: Workspace): EslintConfig | undefined {
  const all = ancestors(join(root, project.root));
  const top = all.findIndex((folder) => existsSync(join(folder, '.git')));
  const folders = top < 0 ? [join(root, project.root), root] : all.slice(0, top + 1);
  const pathsOf = (names: string[]): string[] =>
    folders.flatMap((folder) => names.map((name) => join(folder, name)));
  const flat = pathsOf(FLAT).find((path) => existsSync(path));
  const found =
    flat ??
    pathsOf(LEGACY).find((path) => existsSync(path)) ??
    pathsOf(['package.json']).find(
      (path) => readJson<{ eslintConfig?: object }>(path)?.eslintConfig,
    );
  return found === undefined
    ? undefined
    : { file: posix.normalize(relativePath(root, found)), isLegacy: flat === undefined };
}
