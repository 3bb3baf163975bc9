import { existsSync } from 'node:fs';
import { Secrets } from '../secrets/secrets.js';
import { asIntegrateError } from '../system/errors.js';
import type { Log } from '../system/log.js';
import { relativePath } from '../system/paths.js';
import type { IntegrateEvent, PlanOptions } from './options.js';
import {
  emptyResult,
  type Failure,
  type LibraryResult,
  type Result,
  type Stage,
} from './result.js';

const INTERRUPTED: Failure = {
  code: 'interrupted',
  message: 'The run was interrupted.',
  hint: 'Run the same command again to go on.',
};

/** A full disk is not the fault of the step that ran into it. */
function orDiskFull(failure: Failure): Failure {
  if (!/\bENOSPC\b|No space left on device/i.test(failure.message)) return failure;
  return {
    code: 'disk-full',
    message: failure.message,
    hint: 'Free some disk space, then run again.',
  };
}

/** What a library changed, for the report. */
export interface Footprint {
  files: { path: string; before: string | undefined; after: string | undefined }[];
  /** The paths of the packages that came with it. */
  modules: string[];
  /** What its files added to the initial bundle. */
  bytes: number;
}

/** Collects the result of a run, and tells its listener as it grows. */
export class Progress {
  readonly result: Result = emptyResult();
  readonly secrets: Secrets = new Secrets();
  /** By library. */
  readonly footprints = new Map<string, Footprint>();

  constructor(private readonly options: Pick<PlanOptions, 'onEvent' | 'signal'>) {}

  get isInterrupted(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  emit(event: IntegrateEvent): void {
    try {
      this.options.onEvent?.(event);
    } catch {
      // A listener's fault must not cut a commit or a rollback in half.
    }
  }

  readonly warn = (text: string): void => {
    const message = this.secrets.mask(text);
    if (this.result.warnings.includes(message)) return;
    this.result.warnings.push(message);
    this.emit({ type: 'warning', message });
  };

  /** Tells the listener that a library has its final status. */
  readonly announce = (library: LibraryResult): void => this.emit({ type: 'library', library });

  /** Times a stage of the run, or of one library. */
  async stage<T>(stage: Stage, action: () => Promise<T>, library?: LibraryResult): Promise<T> {
    if (stage !== 'rollback') this.options.signal?.throwIfAborted();
    this.emit({ type: 'stage-started', stage, library: library?.name });
    const start = performance.now();
    const value = await action();
    const milliseconds = Math.round(performance.now() - start);
    ((library ?? this.result).timings ??= {})[stage] = milliseconds;
    this.emit({ type: 'stage-done', stage, library: library?.name, milliseconds });
    return value;
  }

  /** An error as the result shows it. Its full text goes to the log. */
  failure(error: unknown, place?: { root: string; log: Log }): Failure {
    const cause = this.isInterrupted ? INTERRUPTED : orDiskFull(asIntegrateError(error));
    const { code } = cause;
    const [message, hint] = [this.secrets.mask(cause.message), this.secrets.mask(cause.hint)];
    if (!place) return { code, message, hint };
    const { root, log } = place;
    log.write(code === 'unexpected' && error instanceof Error ? (error.stack ?? message) : message);
    const hasLog = log.path !== undefined && existsSync(log.path);
    return { code, message, hint, ...(hasLog ? { log: relativePath(root, log.path) } : {}) };
  }
}
