import type { Workspace } from '../workspace/workspace.js';
import type { RecipeInput, StepInput } from './schema.js';
import type { Trial } from './trial.js';

export type RecipeSource = 'supplied' | 'catalog' | 'schematic' | 'docs' | 'install-only';

export interface OptionDefinition {
  /** A JSON Schema type. */
  type: string;
  choices?: string[];
  /** What a prompt calls each choice. */
  labels?: string[];
  default?: unknown;
  alias?: string;
  /** Its value must never reach the browser. */
  secret?: boolean;
  /** The rest come from a schematic's schema. */
  description?: string;
  /** The value to take where it has no default. */
  recommended?: string;
  required?: boolean;
  question?: string;
  isFreeText?: boolean;
}

/** The option for a library that we load lazily, although its docs provide it at the root. */
export const LOAD_OPTION: Record<string, OptionDefinition> = {
  load: { type: 'string', choices: ['on-use', 'at-start'], default: 'on-use' },
};

export interface RecipeContext {
  workspace: Workspace;
  version: string;
  /** The library and the peers that the workspace lacks, at the planned versions. */
  packages: string[];
  /** The options that were set or filled in. Defaults are not included. */
  options: Record<string, unknown>;
  offline: boolean;
}

export interface UpkeepContext {
  workspace: Workspace;
  /** The version that a package has, or will have by this point of the plan. */
  versionOf: (name: string) => string | undefined;
}

/** A library, and how to make its recipe for a given workspace. */
export interface RecipeDefinition {
  name: string;
  package: string;
  summary: string;
  /** Default: the catalog. */
  source?: RecipeSource;
  /** What the browser tries, if the recipe was derived. */
  trial?: Trial;
  /** The recipe to try if this one fails. */
  secondTry?: RecipeDefinition;
  /** What other libraries' docs call it, if that is not its package name. */
  calledInDocs?: string;
  /** Other packages that mean this library. */
  aliases?: string[];
  /** A group name, such as `auth`, under which this library is one choice. */
  group?: string;
  /** Used under the same name if no release of this package fits. */
  fallback?: RecipeDefinition;
  /** The releases that the recipe is written for. */
  versions?: string;
  /** Its major version follows Angular's, even if its peer ranges do not say so. */
  followsAngular?: boolean;
  /** The Angular versions that it works on, beyond what the peer ranges say. */
  angular?: string;
  /** Packages released together with it, and needed at the same version. */
  lockstep?: string[];
  /**
   * Packages that the app must also depend on, with their ranges. Their versions are chosen like
   * peers.
   */
  companions?: (version: string) => Record<string, string>;
  /** Libraries to integrate first. */
  requires?: string[];
  /** Packages that it cannot share an app with, each with the reason. */
  conflicts?: Record<string, string>;
  options?: Record<string, OptionDefinition>;
  /** It runs the package's own `ng-add`, whose options can be set too. */
  runsOwnSchematic?: boolean;
  /** Whether the app already has its setup. Then it is only installed and proved. */
  isSetUp?: (workspace: Workspace) => boolean;
  docs: (version: string) => string[];
  recipe: (context: RecipeContext) => RecipeInput;
  /**
   * Steps that keep it working with other libraries. They run after every integration while it is
   * installed.
   */
  upkeep?: (context: UpkeepContext) => StepInput[];
}
