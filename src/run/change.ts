import type { Transaction } from '../record/transaction.js';
import type { Runner } from '../system/runner.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Baseline, ChangeBuild, ProvedApp } from './app-state.js';
import type { LibraryResult } from './result.js';
import type { Run } from './run.js';

/** Where a run stands when it comes to a library. */
export interface ChangeContext {
  readonly run: Run;
  readonly baseline: Baseline;
  /** The app before this library. */
  readonly before: ProvedApp;
  /** The files that were uncommitted when the run began. */
  readonly usersFiles: readonly string[];
  /** The targets run once after all libraries, and not after each. */
  readonly defersTargets: boolean;
  readonly isLast: boolean;
}

/** One library that is being added or removed. It ends in a commit or a rollback. */
export interface Change extends ChangeContext {
  readonly result: LibraryResult;
  /** The workspace as it was before this library. */
  readonly workspace: Workspace;
  readonly transaction: Transaction;
  readonly runner: Runner;
  readonly warn: (message: string) => void;
}

/** A change that was proved and committed. */
export interface KeptChange {
  readonly change: Change;
  readonly build: ChangeBuild;
  readonly after: ProvedApp;
}

/** How a change ended: kept, rolled back, or with a rollback that could not be completed. */
export type ChangeOutcome = KeptChange | 'rolled-back' | 'broken';
