import { splitLibraries } from '../plan/requests.js';
import { CATALOG, findEntry } from '../recipes/catalog/index.js';
import type { RecipeSource } from '../recipes/definition.js';
import type { Repository } from '../record/repository.js';
import { IntegrateError } from '../system/errors.js';
import { listed } from '../system/text.js';
import { packageOf, planRemoval, type Removal } from '../undo/removal.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import type { Workspace } from '../workspace/workspace.js';
import type { RemoveOptions } from '../run/options.js';
import type { Progress } from '../run/progress.js';
import { currentVersion } from '../run/recorded-proofs.js';
import type { LibraryResult } from '../run/result.js';

/** The latest library comes first, so that each is removed before those that it needs. */
function recordsOf(workspace: Workspace, given: readonly string[]): Integration[] {
  const records = recordedIntegrations(workspace.manifest, workspace.project.name);
  const known =
    records.length > 0
      ? `These are integrated: ${listed(
          records.map(({ name }) => name),
          30,
        )}.`
      : `${workspace.project.name} has none recorded.`;
  const words = splitLibraries(given, workspace.root);
  if (words.length === 0) throw new IntegrateError('no-libraries', 'No library was named.', known);
  const wanted = words.map((word) => {
    const names = [word.toLowerCase(), findEntry(CATALOG, word)?.name];
    const record = records.find(
      (own) => names.includes(own.name.toLowerCase()) || names.includes(packageOf(own)),
    );
    if (record) return record;
    const hint = workspace.dependencies.has(word)
      ? `It was installed by other means. Run: ${workspace.packageManager.name} remove ${word}`
      : known;
    throw new IntegrateError('not-integrated', `${word} is not an integrated library.`, hint);
  });
  return records.filter((record) => wanted.includes(record)).reverse();
}

function resultOf(
  { record, draft, packages, notes }: Removal,
  workspace: Workspace,
): LibraryResult {
  return {
    name: record.name,
    package: packageOf(record),
    version: currentVersion(record, workspace) ?? record.version ?? '',
    status: 'planned',
    recipe: (record.recipe ?? 'install-only') as RecipeSource,
    proof: 'none',
    manualActions: [],
    steps: [
      ...[...draft.changes]
        .reverse()
        .map(([path, content]) =>
          content === undefined ? `delete ${path}` : `undo its edits in ${path}`,
        ),
      ...(packages.length > 0 ? [`uninstall ${packages.join(' ')}`] : []),
    ],
    notes,
  };
}

/** Plans each removal, puts the plan into the result and announces it. */
export async function planRemovals(
  workspace: Workspace,
  repository: Repository,
  { libraries = [], force = false }: RemoveOptions,
  progress: Progress,
): Promise<Removal[]> {
  const removals: Removal[] = [];
  await progress.stage('plan', async () => {
    for (const record of recordsOf(workspace, libraries))
      removals.push(await planRemoval(record, workspace, repository, removals, force));
  });
  progress.result.libraries = removals.map((removal) => resultOf(removal, workspace));
  const { project, angularVersion } = workspace;
  progress.emit({
    type: 'plan',
    project: project.name,
    angularVersion,
    libraries: progress.result.libraries,
    removes: true,
  });
  return removals;
}
