export { integrate, plan } from './integrate/integrate.js';
export type { IntegrateEvent, IntegrateOptions, PlanOptions } from './integrate/options.js';
export type {
  Failure,
  LibraryResult,
  LibraryStatus,
  OptionSummary,
  ProofLevel,
  Result,
  Stage,
  Timings,
} from './integrate/result.js';
export type { RecipeSource } from './recipes/definition.js';
export type { ManualAction } from './recipes/schema.js';
export type { OpenAction } from './record/actions.js';
