import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { removePath } from '../system/files.js';
import { relativePath } from '../system/paths.js';
import type { Workspace } from '../workspace/workspace.js';

type Installation = Pick<Workspace, 'root' | 'packageManager'>;

function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}

/** The top level of node_modules, with the packages inside each scope. */
export function listModules({ root, packageManager }: Installation): string[] {
  const roots = new Set([root, dirname(join(root, packageManager.lockFile))]);
  return [...roots].flatMap((folder) =>
    namesIn(join(folder, 'node_modules')).flatMap((name) => {
      const path = join(folder, 'node_modules', name);
      const inScope = name.startsWith('@') ? namesIn(path) : [];
      return [path, ...inScope.map((inner) => join(path, inner))].map((found) =>
        relativePath(root, found),
      );
    }),
  );
}

/** Package managers leave empty scopes behind, and half a package when they are killed midway. */
export function removeNewModules(workspace: Installation, before: readonly string[]): void {
  const known = new Set(before);
  for (const path of listModules(workspace)) {
    if (!known.has(path)) removePath(join(workspace.root, path));
  }
}
