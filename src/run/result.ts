import type { AppComparison } from '../compare/comparison.js';
import type { RecipeSource } from '../recipes/definition.js';
import type { ManualAction } from '../recipes/schema.js';
import type { OpenAction } from '../record/actions.js';

export type LibraryStatus =
  | 'planned'
  | 'integrated'
  | 'already-integrated'
  | 'rolled-back'
  | 'skipped'
  | 'needs-input'
  | 'removed'
  | 'verified'
  | 'broken';

/** What this run showed: the library's own behaviour, that it loads, that the app builds, or nothing. */
export type ProofLevel = 'works' | 'loads' | 'builds' | 'none';

export type Stage =
  | 'plan'
  | 'baseline'
  | 'install'
  | 'configure'
  | 'remove'
  | 'build'
  | 'prove'
  | 'compare'
  | 'targets'
  | 'commit'
  | 'rollback'
  | 'final';

/** Milliseconds by stage. */
export type Timings = Partial<Record<Stage, number>>;

export interface Failure {
  /** An `ErrorCode`. The type is open, since a later release may add codes. */
  code: string;
  message: string;
  hint: string;
  log?: string;
}

export interface OptionSummary {
  name: string;
  value?: unknown;
  choices?: string[];
}

/** Paths are relative to the workspace. */
export interface LibraryResult {
  name: string;
  package: string;
  version: string;
  status: LibraryStatus;
  recipe: RecipeSource;
  proof: ProofLevel;
  manualActions: ManualAction[];
  commit?: string;
  reference?: string;
  screenshot?: string;
  /** The comparison of the user's own app before and after. */
  app?: AppComparison;
  error?: Failure;
  /** After a rollback, the folder with copies of the files as they were just before it. */
  undone?: string;
  /** The libraries that must succeed first, and the one that pulled this one in. */
  requires?: string[];
  requiredBy?: string;
  /** The argument as the user wrote it, if it says more than the name. */
  askedAs?: string;
  steps?: string[];
  /** The passage that a derived step came from, by step. */
  sources?: Record<string, string>;
  /** Its installers' questions, as `--answer` takes them. */
  answers?: string[];
  /** Where `--save-recipe` put its recipe. */
  savedRecipe?: string;
  options?: OptionSummary[];
  notes?: string[];
  /** The claims that held in the browser. */
  evidence?: string[];
  /** What was not shown of a library without a written recipe, whose proof is less than `works`. */
  notTried?: string;
  repairs?: string[];
  /** Whether the bundle budget was raised for it. */
  raisedBudget?: boolean;
  /** How many production builds it took. */
  builds?: number;
  /** The bytes of the initial bundle that come from its packages and files. */
  bundleGrowth?: number;
  timings?: Timings;
}

/** A library that failed has proved nothing. */
export function markFailed(library: LibraryResult, status: LibraryStatus, error: Failure): void {
  library.status = status;
  library.error = error;
  library.proof = 'none';
  library.evidence = undefined;
}

export function markSkipped(library: LibraryResult, reason: Failure): void {
  markFailed(library, 'skipped', reason);
  library.manualActions = [];
}

/** Prepares the result of a library that was rolled back for another attempt. */
export function markPlanned(
  library: LibraryResult,
  version: string,
  recipe: RecipeSource,
  manualActions: ManualAction[],
): void {
  const cleared = { error: undefined, undone: undefined, repairs: undefined, app: undefined };
  Object.assign(library, cleared, { status: 'planned', version, recipe, manualActions });
}

export const EXIT = { done: 0, failed: 1, refused: 2, needsInput: 3, interrupted: 130 } as const;

export interface Result {
  schemaVersion: 1;
  ok: boolean;
  exitCode: number;
  libraries: LibraryResult[];
  error?: Failure;
  warnings: string[];
  /** The unticked items of POST_INSTALL_ACTIONS.md, from this run or an earlier one. */
  openActions: OpenAction[];
  /** The app as committed, from the final run. */
  screenshot?: string;
  /** The bytes of the initial bundle. `before` is known if the app was built without probes then. */
  bundle?: { before?: number; after: number };
  /** The run as one HTML page, and as Markdown for a pull request. */
  report?: string;
  summary?: string;
  /** What was undone of a run that had been killed. `saved` are the user's edits, now in `undone`. */
  recovered?: {
    library: string;
    restored: string[];
    saved: string[];
    kept: string[];
    undone?: string;
  };
  timings: Timings;
}

export function emptyResult(): Result {
  return {
    schemaVersion: 1,
    ok: true,
    exitCode: EXIT.done,
    libraries: [],
    warnings: [],
    openActions: [],
    timings: {},
  };
}
