import type { PlannedLibrary } from '../../plan/plan.js';
import type { Recipe } from '../../recipes/schema.js';
import { compactJson, FORMAT_VERSION, recipeText } from '../../recipes/supplied.js';
import { editWorkspaceFile } from '../../system/text-file.js';
import type { Probe } from '../../verify/playground.js';
import { proofPath, recipePath } from '../../workspace/records.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';

/** A recipe of the catalog depends on the workspace, and a supplied one is a file already. */
function isSavable({ source }: PlannedLibrary): boolean {
  return source !== 'catalog' && source !== 'supplied';
}

function textOf({ name, release, requires }: PlannedLibrary, recipe: Recipe, root: string): string {
  return recipeText({ name, package: release.name }, requires, recipe, root);
}

/** Saves a recipe under `--plan`. Returns its path, if there is one to save. */
export function saveRecipe(
  library: PlannedLibrary,
  workspace: Workspace,
  mask: (text: string) => string,
): string | undefined {
  if (!isSavable(library)) return undefined;
  const path = recipePath(library.name);
  editWorkspaceFile(
    workspace.root,
    path,
    (text) => text ?? mask(textOf(library, library.recipeFor(workspace), workspace.root)),
  );
  return path;
}

/** Writes the proof that later runs repeat, and under `--save-recipe` the recipe as it was applied. */
export async function keepRecipe(
  { run, library, recipe, made, transaction, result }: Attempt,
  probe: Probe | undefined,
): Promise<void> {
  const proof = probe?.proof;
  if (
    proof &&
    library.source !== 'catalog' &&
    (library.source === 'supplied' ||
      proof.expect.length > 0 ||
      !proof.modules.includes(result.package))
  ) {
    await transaction.edit(proofPath(library.name), () =>
      compactJson({ formatVersion: FORMAT_VERSION, proof }),
    );
  }
  if (!run.options.saveRecipe || !isSavable(library)) return;
  const done = {
    ...recipe,
    steps: [
      ...recipe.steps,
      ...made.flatMap(({ says, steps }) => (result.repairs?.includes(says) ? steps : [])),
    ],
    repairs: [],
    proof: proof ?? recipe.proof,
  };
  result.savedRecipe = recipePath(library.name);
  await transaction.edit(
    result.savedRecipe,
    (text) => text ?? run.progress.secrets.mask(textOf(library, done, run.workspace.root)),
  );
}
