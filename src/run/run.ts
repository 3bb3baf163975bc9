import type { Browser } from 'playwright-core';
import type { Formatter } from '../apply/formatter.js';
import type { TeamMemory } from '../memory/team-memory.js';
import type { Journal } from '../record/journal.js';
import type { Repository } from '../record/repository.js';
import type { RunFolder } from '../record/run-folder.js';
import type { Transaction } from '../record/transaction.js';
import type { Runner } from '../system/runner.js';
import type { Builder } from '../verify/builder.js';
import type { Probe } from '../verify/playground.js';
import type { Visit } from '../verify/visit.js';
import type { BundleSizes } from '../verify/bundle-sizes.js';
import type { Workspace } from '../workspace/workspace.js';
import type { AppCheck } from './app-state.js';
import type { IntegrateOptions } from './options.js';
import type { Progress } from './progress.js';
import type { RecordedBuild } from './recorded-proofs.js';
import type { LibraryResult } from './result.js';

export type Command = 'add' | 'remove' | 'verify';

/** What a library changed. */
export interface Footprint {
  files: { path: string; before: string | undefined; after: string | undefined }[];
  /** The packages that came with it, as paths. */
  modules: string[];
  /** What its files added to the initial bundle. */
  bytes: number;
}

/** What the stages of one run share. */
export interface Run {
  command: Command;
  options: IntegrateOptions;
  /** As it was when the run began. */
  workspace: Workspace;
  repository: Repository;
  journal: Journal;
  folder: RunFolder;
  runner: Runner;
  builder: Builder;
  /** Has built nothing before the final run. */
  finalBuilder: Builder;
  formatter: Formatter;
  progress: Progress;
  memory: TeamMemory;
  browserSearch?: Promise<void>;
  /** Absent under `--no-proof`. */
  browser?: Promise<Browser>;
  baselineBuild?: Promise<RecordedBuild>;
  /** What the browser saw before any change. */
  baseline?: Visit;
  app: AppCheck;
  /** The app's own server did not start before any change. */
  skipsServer?: boolean;
  /** The secrets that the bundle held before any change. */
  leakedBefore: string[];
  /** The proofs that every later build must still pass. */
  probes: Probe[];
  /** What the latest build printed. */
  buildOutput?: string;
  /** The initial bundle before any change. */
  initialBytes?: number;
  /** The global CSS of the last good build, for a removal. */
  styles?: string;
  /** Of the last good build. */
  weights?: BundleSizes;
  /** What was uncommitted when the run began. */
  usersFiles?: readonly string[];
  footprints: Map<string, Footprint>;
  /** The changes that have been made and kept, in order. */
  kept: Change[];
}

/** One library on its way in or out. */
export interface Change {
  run: Run;
  result: LibraryResult;
  /** As it was before this library. */
  workspace: Workspace;
  transaction: Transaction;
  runner: Runner;
  warn: (message: string) => void;
  /** The last commit at the time of its latest build. */
  builtOn?: string;
}
