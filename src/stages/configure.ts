import { applySteps } from '../apply/steps.js';
import { CATALOG } from '../recipes/catalog/index.js';
import { upkeepSteps } from '../recipes/upkeep.js';
import { dependencyVersion, reread } from '../workspace/workspace.js';
import type { Attempt } from './attempt.js';
import { protectEnvFile } from './guards/secrets.js';
import { endOfInstalls } from './install.js';

/** Applies the recipe's steps after its installs, then the upkeep of every installed library. */
export async function configure(attempt: Attempt): Promise<void> {
  try {
    await applySteps(attempt.recipe.steps.slice(endOfInstalls(attempt.recipe)), attempt);
  } finally {
    // An installer may have generated a key.
    attempt.run.progress.secrets.learnFrom(attempt.workspace.root);
    attempt.runner.log.maskAgain();
  }
  await protectEnvFile(attempt, attempt.recipe);
  const workspace = await reread(attempt.workspace);
  const versionOf = (name: string): string | undefined => dependencyVersion(workspace, name);
  await applySteps(upkeepSteps(CATALOG, { workspace, versionOf }), attempt);
}
