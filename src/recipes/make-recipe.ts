import type { Workspace } from '../workspace/workspace.js';
import type { RecipeContext, RecipeDefinition } from './definition.js';
import { recipeSchema, type Recipe } from './schema.js';

export function makeRecipe(definition: RecipeDefinition, context: RecipeContext): Recipe {
  const recipe = recipeSchema.parse(definition.recipe(context));
  if (!isSetUp(definition, context.workspace)) return recipe;
  return {
    ...recipe,
    steps: recipe.steps.filter(({ kind }) => kind === 'install' || kind === 'uninstall'),
    variants: undefined,
    manualActions: [],
    notes: ['The app has it set up already, so that setup is kept and only proved.'],
  };
}

export function isSetUp(definition: RecipeDefinition | undefined, workspace: Workspace): boolean {
  return definition?.isSetUp?.(workspace) ?? false;
}
