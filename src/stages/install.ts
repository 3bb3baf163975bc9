import { applySteps } from '../apply/steps.js';
import { NeedsInput } from '../prompts/question.js';
import { refuseDrift } from '../recipes/drift.js';
import type { Recipe } from '../recipes/schema.js';
import { reread } from '../workspace/workspace.js';
import type { Attempt } from './attempt.js';

/** The index of the first step after the installs at the start of a recipe. */
export function endOfInstalls({ steps }: Recipe): number {
  const first = steps.findIndex(({ kind }) => kind === 'install');
  const end = steps.findIndex(({ kind }, at) => at > first && kind !== 'install');
  return end < 0 ? steps.length : end;
}

export async function install(attempt: Attempt): Promise<void> {
  const { library, recipe, conversation } = attempt;
  for (const { question, reply } of library.answered) conversation.onAnswered(question, reply);
  if (library.unanswered) throw new NeedsInput(library.unanswered.question);
  await applySteps(recipe.steps.slice(0, endOfInstalls(recipe)), attempt);
  if (library.source === 'catalog' || library.source === 'supplied')
    refuseDrift(library.name, recipe, await reread(attempt.workspace));
}
