import type { RecipeDefinition } from '../definition.js';
import * as entries from './entries.js';

export const CATALOG: readonly RecipeDefinition[] = Object.values(entries);

/** Finds an entry by its name, package or alias, in any letter case. */
export function findEntry(
  catalog: readonly RecipeDefinition[],
  name: string,
): RecipeDefinition | undefined {
  const wanted = name.toLowerCase();
  return catalog.find((entry) =>
    [entry.name, entry.package, ...(entry.aliases ?? [])].includes(wanted),
  );
}

export function entryOfPackage(
  catalog: readonly RecipeDefinition[],
  name: string,
): RecipeDefinition | undefined {
  return catalog
    .flatMap((entry) => [entry, entry.fallback ?? entry])
    .find((entry) => entry.package === name);
}

/** The words by which docs may name an entry as their prerequisite. */
export function spellingsOf(catalog: readonly RecipeDefinition[]): Map<string, RecipeDefinition> {
  return new Map(
    catalog.flatMap((entry) =>
      [entry.package, entry.calledInDocs ?? entry.package].map((word) => [word, entry] as const),
    ),
  );
}
