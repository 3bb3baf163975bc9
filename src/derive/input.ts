import type { ManualAction, StepInput } from '../recipes/schema.js';
import type { PackageContents } from '../registry/contents.js';
import type { Workspace } from '../workspace/workspace.js';
import type { PackageApi } from './api.js';
import type { InjectionGraph } from './injection.js';
import type { Sample } from './samples.js';
import type { TypeResolver } from './types.js';

/** All that a recipe is derived from. */
export interface DerivationInput {
  name: string;
  workspace: Workspace;
  contents: PackageContents;
  /** The library first, then the peers, companions and dependencies that were read. */
  packages: ReadonlyMap<string, PackageContents>;
  /** The packages that a step may name. */
  allowed: ReadonlySet<string>;
  api: PackageApi;
  types: TypeResolver;
  /** The compiled code of the modules in `api`. */
  bundles: string[];
  injection: InjectionGraph;
  samples: Sample[];
  /** Where a manual action sends the user, if no passage applies. */
  docsLocation: string;
}

/** Steps, and what they leave to the user. */
export interface Findings {
  steps: StepInput[];
  actions: ManualAction[];
  /** The library cannot be used until the user has done one of the actions. */
  isIncomplete?: boolean;
}
