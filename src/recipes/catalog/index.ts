import type { RecipeDefinition } from '../definition.js';
import { material } from './material.js';
import { tailwind } from './tailwind.js';

export const CATALOG: readonly RecipeDefinition[] = [material, tailwind];

/** An entry answers to its name and to its package's, in any letter case. */
export function findEntry(
  catalog: readonly RecipeDefinition[],
  name: string,
): RecipeDefinition | undefined {
  const wanted = name.toLowerCase();
  return catalog.find((entry) => entry.name === wanted || entry.package === wanted);
}
