export { integrate, plan } from './commands/add.js';
export { list, type CatalogItem, type Listing } from './commands/list.js';
export { doctor, type Diagnosis, type DoctorOptions, type Finding } from './commands/doctor.js';
export { recover, type RecoverOptions } from './commands/recover.js';
export { remove } from './commands/remove.js';
export { verify, type VerifyOptions } from './commands/verify.js';
export {
  listDocs,
  searchDocs,
  showDocs,
  type ListedDocs,
  type SearchOptions,
} from './commands/docs/list-search-show.js';
export { fetchDocs, updateDocs, type FetchResult } from './commands/docs/fetch.js';
export type { DocsEvent, DocsOptions, FetchedDocs, FetchOptions } from './commands/docs/options.js';
export { writeSkill, type SkillOptions } from './commands/docs/write-skill.js';
export type { SearchHit } from './docs/search/search.js';
export type {
  IntegrateEvent,
  IntegrateOptions,
  PlanOptions,
  RemoveOptions,
} from './run/options.js';
export type {
  Failure,
  LibraryResult,
  LibraryStatus,
  OptionSummary,
  ProofLevel,
  Result,
  Stage,
  Timings,
} from './run/result.js';
export type {
  AppComparison,
  ComparedPage,
  Harm,
  PageVerdict,
  TargetResult,
  UnopenedPage,
} from './compare/comparison.js';
export type { ErrorCode } from './system/error-codes.js';
export type { Question } from './prompts/question.js';
export type { RecipeSource } from './recipes/definition.js';
export type { ManualAction } from './recipes/schema.js';
export type { OpenAction } from './record/actions.js';
