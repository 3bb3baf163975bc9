import type { RecipeDefinition, UpkeepContext } from './definition.js';
import { parseSteps, type Step } from './schema.js';

/** What the catalog's installed libraries need, however they got there, to stay sound. */
export function upkeepSteps(catalog: readonly RecipeDefinition[], context: UpkeepContext): Step[] {
  return parseSteps(
    catalog
      .filter((entry) =>
        [entry.package, ...(entry.aliases ?? [])].some((name) => context.versionOf(name)),
      )
      .flatMap((entry) => entry.upkeep?.(context) ?? []),
  );
}
