import type { Workspace } from '../workspace/workspace.js';
import type { RecipeInput, StepInput } from './schema.js';

export type RecipeSource = 'supplied' | 'catalog' | 'schematic' | 'docs' | 'install-only';

export interface OptionDefinition {
  /** A JSON Schema type. */
  type: string;
  choices?: string[];
  default?: unknown;
}

export interface RecipeContext {
  workspace: Workspace;
  version: string;
  /** The library and the peers that the workspace lacks, at the planned versions. */
  packages: string[];
  /** Only those that the user set. */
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
  /** The releases that the recipe is written for. */
  versions?: string;
  /** The Angular versions that it works on, beyond what the peer ranges say. */
  angular?: string;
  /** Packages released together with it, and needed at the same version. */
  lockstep?: string[];
  /** Libraries to integrate first. */
  requires?: string[];
  /** Packages that it cannot share an app with, each with the reason. */
  conflicts?: Record<string, string>;
  /** Options beside those of the package's own schematic. */
  options?: Record<string, OptionDefinition>;
  docs: (version: string) => string[];
  recipe: (context: RecipeContext) => RecipeInput;
  /** Steps that keep it sound beside others. They follow every integration while it is installed. */
  upkeep?: (context: UpkeepContext) => StepInput[];
}
