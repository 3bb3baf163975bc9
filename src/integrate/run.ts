import type { Browser } from 'playwright-core';
import type { TeamMemory } from '../memory/team-memory.js';
import type { Repository } from '../record/repository.js';
import type { RunFolder } from '../record/run-folder.js';
import type { Runner } from '../system/runner.js';
import type { Probe } from '../verify/playground.js';
import type { Visit } from '../verify/visit.js';
import type { Workspace } from '../workspace/workspace.js';
import type { IntegrateOptions } from './options.js';
import type { Progress } from './progress.js';

/** What the stages of one run share. */
export interface Run {
  options: IntegrateOptions;
  /** As it was when the run began. */
  workspace: Workspace;
  repository: Repository;
  folder: RunFolder;
  runner: Runner;
  progress: Progress;
  memory: TeamMemory;
  /** Absent under `--no-proof`. */
  browser?: Browser;
  /** What the browser saw before any change. */
  baseline?: Visit;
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
}
