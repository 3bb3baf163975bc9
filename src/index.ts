export { integrate, plan } from './integrate/integrate.js';
export { list, type CatalogItem, type Listing } from './integrate/list.js';
export { doctor, type Diagnosis, type DoctorOptions, type Finding } from './integrate/doctor.js';
export { recover, type RecoverOptions } from './integrate/recover.js';
export { remove } from './integrate/remove.js';
export { verify, type VerifyOptions } from './integrate/verify.js';
export {
  listDocs,
  searchDocs,
  showDocs,
  type ListedDocs,
  type SearchOptions,
} from './integrate/docs/consult.js';
export { fetchDocs, updateDocs, type FetchResult } from './integrate/docs/fetch.js';
export type {
  DocsEvent,
  DocsOptions,
  FetchedDocs,
  FetchOptions,
} from './integrate/docs/options.js';
export { writeSkill, type SkillOptions } from './integrate/docs/write-skill.js';
export type { SearchHit } from './docs/use/search.js';
export type {
  IntegrateEvent,
  IntegrateOptions,
  PlanOptions,
  RemoveOptions,
} from './integrate/options.js';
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
export type {
  AppComparison,
  ComparedPage,
  Harm,
  PageVerdict,
  TargetResult,
  UnopenedPage,
} from './compare/comparison.js';
export type { Question } from './prompts/question.js';
export type { RecipeSource } from './recipes/definition.js';
export type { ManualAction } from './recipes/schema.js';
export type { OpenAction } from './record/actions.js';
