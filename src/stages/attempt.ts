import type { StepContext } from '../apply/steps.js';
import type { PlannedLibrary } from '../plan/plan.js';
import type { Recipe, Repair } from '../recipes/schema.js';
import type { Change } from '../run/change.js';
import type { Stage } from '../run/result.js';

/** One attempt to add a library with one recipe. It is also the context of the recipe's steps. */
export interface Attempt extends Change, Readonly<StepContext> {
  readonly library: PlannedLibrary;
  readonly recipe: Recipe;
  /** The repairs that have been made so far. */
  readonly made: Repair[];
}

/** Runs an action as a stage of the attempt, which is announced and timed. */
export type Timed = <T>(stage: Stage, action: () => Promise<T>) => Promise<T>;
