import { dirname, join, posix } from 'node:path';
import type { StepOf } from '../recipes/schema.js';
import { readJson, valueAt } from '../system/json.js';
import { deleteFile, editWorkspaceFile } from '../system/text-file.js';
import { nxScript, readNxWorkspace, withProjectChanges } from '../workspace/nx.js';
import { installedPackage, packageDirectory } from '../workspace/packages.js';
import { ANGULAR_FILE, NX_PROJECT_FILE, type AngularJson } from '../workspace/project.js';
import type { Workspace } from '../workspace/workspace.js';

/** Writes a temporary angular.json for a schematic, then moves its changes into each project.json. */
export async function withAngularFile<T>(
  { root }: Workspace,
  action: () => Promise<T>,
): Promise<T> {
  const file = join(root, ANGULAR_FILE);
  const { projects = {} } = readNxWorkspace(root);
  editWorkspaceFile(root, ANGULAR_FILE, () => JSON.stringify({ version: 1, projects }, null, 2));
  try {
    const outcome = await action();
    const changed = readJson<AngularJson>(file, ANGULAR_FILE)?.projects;
    for (const [name, project] of Object.entries(projects)) {
      const own = posix.join(project.root ?? '', NX_PROJECT_FILE);
      editWorkspaceFile(
        root,
        own,
        (text) => text && withProjectChanges(text, project, changed?.[name] ?? project),
      );
    }
    return outcome;
  } finally {
    deleteFile(file);
  }
}

/** The arguments for `nx generate`, if the package has its own Nx generators. */
export function generatorArguments(
  { collection, name, options }: StepOf<'schematic'>,
  { root, project }: Workspace,
): string[] | undefined {
  const { generators } = installedPackage(root, collection) ?? {};
  if (!generators) return undefined;
  const listing = join(packageDirectory(root, collection) as string, generators);
  const schema = valueAt(readJson(listing), ['generators', name, 'schema']);
  const takesProject =
    typeof schema === 'string' &&
    valueAt(readJson(join(dirname(listing), schema)), ['properties', 'project']);
  const flags = Object.entries({
    ...(takesProject ? { project: project.name } : {}),
    ...options,
  }).map(([option, value]) => `--${option}=${[value].flat().join()}`);
  return [nxScript(root), 'generate', `${collection}:${name}`, ...flags];
}
