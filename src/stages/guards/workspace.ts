// Checks the files that `add` reads or writes for every library. `doctor` runs the same list.
import { TeamMemory } from '../../memory/team-memory.js';
import { teamRecipes } from '../../recipes/supplied.js';
import { registrySettings } from '../../registry/settings.js';
import { Secrets } from '../../secrets/secrets.js';
import { readSettings } from '../../settings/settings.js';
import { pathToWrite } from '../../system/paths.js';
import { releasePolicy } from '../../registry/settings.js';
import { MANIFEST_FILE } from '../../workspace/manifest.js';
import { ACTIONS_FILE, changesPath, referencePath } from '../../workspace/records.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { IntegrateOptions } from '../../run/options.js';
import { recordedProbes } from '../../run/recorded-proofs.js';

type WorkspaceGuard = (workspace: Workspace, options: IntegrateOptions) => unknown;

function guardRecordPaths({ root, project, angularMajor }: Workspace): void {
  const ofAnyLibrary = [
    referencePath('LIBRARY', 'VERSION', angularMajor),
    changesPath(project.name, 'LIBRARY'),
  ];
  for (const path of [MANIFEST_FILE, ACTIONS_FILE, ...ofAnyLibrary]) pathToWrite(root, path);
}

/** Each refuses by throwing. */
export const WORKSPACE_GUARDS: readonly WorkspaceGuard[] = [
  guardRecordPaths,
  ({ root }) => teamRecipes(root),
  ({ root }) => new TeamMemory(root, undefined, new Secrets()).entries(),
  (workspace, { proof }) => proof === false || recordedProbes(workspace),
  () => readSettings(),
  (workspace) => Promise.all([registrySettings(workspace), releasePolicy(workspace)]),
];

export async function guardWorkspace(
  workspace: Workspace,
  options: IntegrateOptions,
): Promise<void> {
  for (const guard of WORKSPACE_GUARDS) await guard(workspace, options);
}
