import type { Formatter } from '../apply/formatter.js';
import type { TeamMemory } from '../memory/team-memory.js';
import type { Journal } from '../record/journal.js';
import type { Repository } from '../record/repository.js';
import type { RunFolder } from '../record/run-folder.js';
import type { SharedBrowser } from '../system/browser.js';
import type { Runner } from '../system/runner.js';
import type { Builder } from '../verify/builder.js';
import type { Workspace } from '../workspace/workspace.js';
import type { IntegrateOptions } from './options.js';
import type { Progress } from './progress.js';

export type Command = 'add' | 'remove' | 'verify';

/** The settings and services of one run. What a stage learns is not kept here: it is returned. */
export interface Run {
  readonly command: Command;
  readonly options: IntegrateOptions;
  /** The workspace as it was when the run began. */
  readonly workspace: Workspace;
  readonly repository: Repository;
  readonly journal: Journal;
  readonly folder: RunFolder;
  readonly runner: Runner;
  readonly builder: Builder;
  readonly formatter: Formatter;
  readonly progress: Progress;
  readonly memory: TeamMemory;
  /** Undefined under `--no-proof`. */
  readonly browser: SharedBrowser | undefined;
}
