import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { readJson, type JsonObject } from '../system/json.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import type { Harm } from './comparison.js';

const CONFIG_NAME =
  /^(?:\.([a-z][\w-]*?)rc(?:\.\w+)?|\.?([a-z][\w-]*)\.conf(?:ig)?(?:\.\w+)?|\.([a-z]+)\.(?:jsonc?|ya?ml))$/i;

/** The tool that a config file belongs to. A tool accepts several file names, but reads only one. */
function toolOf(path: string): string | undefined {
  return CONFIG_NAME.exec(posix.basename(path))?.slice(1).find(Boolean)?.toLowerCase();
}

function foldersUpFrom(path: string): string[] {
  const folder = posix.dirname(path);
  return folder === '.' || folder.endsWith('..') ? [folder] : [folder, ...foldersUpFrom(folder)];
}

/** The existing config files that a tool no longer reads because of these new files. */
export function shadowedConfigs(
  workspace: Workspace,
  created: readonly string[],
): (Harm & { file: string })[] {
  const { root, project } = workspace;
  const inPackage = readJson<JsonObject>(join(root, 'package.json')) ?? {};
  const refersTo = (file: string, other: string): boolean =>
    fileText(workspace, file)?.includes(posix.basename(other).replace(/\.[cm]?[jt]s$/, '')) ??
    false;
  return created.flatMap((file) => {
    const tool = toolOf(file);
    // In the source folder, a name such as app.config.ts is the app's own code.
    if (!tool || (file.startsWith(`${project.sourceRoot}/`) && file.endsWith('.ts'))) return [];
    const files = foldersUpFrom(file)
      .flatMap((folder) => readdirSync(join(root, folder)).map((name) => posix.join(folder, name)))
      .filter((other) => toolOf(other) === tool && !created.includes(other));
    const key = [tool, `${tool}Config`].find((name) => name in inPackage);
    return [...files, ...(key ? ['package.json'] : [])]
      .filter(
        (other) => !refersTo(file, other) && (other === 'package.json' || !refersTo(other, file)),
      )
      .map((other) => ({
        file: other,
        where: other === 'package.json' ? `"${key}" in package.json` : other,
        what: `The team's ${tool} settings are shadowed, since only one config is read.`,
        cause: `The new file ${file}`,
      }));
  });
}
