import type { Workspace } from '../workspace/workspace.js';
import type { RecipeInput, StepInput } from './schema.js';

export type RecipeSource = 'supplied' | 'catalog' | 'schematic' | 'docs' | 'install-only';

export interface OptionDefinition {
  /** A JSON Schema type. */
  type: string;
  choices?: string[];
  /** What a prompt calls each choice. */
  labels?: string[];
  default?: unknown;
  alias?: string;
  /** Its value is for the server alone. */
  secret?: boolean;
  /** What a schematic's schema says of it. */
  required?: boolean;
  question?: string;
  isFreeText?: boolean;
}

/** For a library that stays out of the initial bundle, although its docs provide it at the root. */
export const LOAD_OPTION: Record<string, OptionDefinition> = {
  load: { type: 'string', choices: ['on-use', 'at-start'], default: 'on-use' },
};

export interface RecipeContext {
  workspace: Workspace;
  version: string;
  /** The library and the peers that the workspace lacks, at the planned versions. */
  packages: string[];
  /** Those that were set or filled in, without defaults. */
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
  /** The recipe to go on with where this one fails. */
  secondTry?: RecipeDefinition;
  /** The word for it in other libraries' docs, where that is not its package's name. */
  calledInDocs?: string;
  /** Other packages that mean this library. */
  aliases?: string[];
  /** A word that offers this library among others. */
  group?: string;
  /** Serves under the same name where no release of this package fits. */
  fallback?: RecipeDefinition;
  /** The releases that the recipe is written for. */
  versions?: string;
  /** Its major is Angular's, though its peer ranges may not say so. */
  followsAngular?: boolean;
  /** The Angular versions that it works on, beyond what the peer ranges say. */
  angular?: string;
  /** Packages released together with it, and needed at the same version. */
  lockstep?: string[];
  /** Packages that the app must name too, with their ranges. They get versions as peers do. */
  companions?: (version: string) => Record<string, string>;
  /** Libraries to integrate first. */
  requires?: string[];
  /** Packages that it cannot share an app with, each with the reason. */
  conflicts?: Record<string, string>;
  options?: Record<string, OptionDefinition>;
  /** It runs the package's own `ng-add`, whose options can be set too. */
  runsOwnSchematic?: boolean;
  /** Whether the app has its set-up already. Then it is only installed and proved. */
  isSetUp?: (workspace: Workspace) => boolean;
  docs: (version: string) => string[];
  recipe: (context: RecipeContext) => RecipeInput;
  /** Steps that keep it sound beside others. They follow every integration while it is installed. */
  upkeep?: (context: UpkeepContext) => StepInput[];
}
