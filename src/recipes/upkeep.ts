import type { RecipeDefinition, UpkeepContext } from './definition.js';
import { parseSteps, type Step } from './schema.js';

/** The steps that keep installed catalog libraries working together, however they were installed. */
export function upkeepSteps(catalog: readonly RecipeDefinition[], context: UpkeepContext): Step[] {
  return parseSteps(
    catalog
      .filter((entry) =>
        [entry.package, ...(entry.aliases ?? [])].some((name) => context.versionOf(name)),
      )
      .flatMap((entry) => entry.upkeep?.(context) ?? []),
  );
}
