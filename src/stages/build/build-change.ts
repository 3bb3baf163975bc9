import { tidy } from '../../apply/tidy.js';
import type { Build } from '../../run/app-state.js';
import type { Change } from '../../run/change.js';
import { buildApp, type BuildOutcome } from '../../verify/build.js';
import type { Probe } from '../../verify/playground.js';
import { reread, type Workspace } from '../../workspace/workspace.js';
import { guardCommit } from '../guards/commit.js';

/** The build of a change that is yet to be committed. */
export interface ChangeBuild extends Build, Readonly<BuildOutcome> {
  readonly workspace: Workspace;
  /** The last commit at the time of the build. */
  readonly head: string | undefined;
}

/** Lints and formats what has changed since the last build, except the given files. */
export async function tidyChanges(change: Change, except: Iterable<string> = []): Promise<void> {
  const { run, transaction } = change;
  const changed = new Set(transaction.changedSinceBuild());
  const done = transaction.touched().filter((path) => !changed.has(path));
  if (changed.size > 0) await tidy(change, run.formatter, new Set([...done, ...except]));
}

/** Formats the files first, so that the build proves them exactly as they will be committed. */
export async function buildChange(
  change: Change,
  probesFor: (workspace: Workspace) => readonly Probe[],
  untidied?: Iterable<string>,
): Promise<ChangeBuild> {
  const { run, transaction, runner } = change;
  await tidyChanges(change, untidied);
  await guardCommit(change);
  transaction.markBuilt();
  const head = await run.repository.head();
  const workspace = await reread(change.workspace);
  const request = { workspace, probes: probesFor(workspace), outputPath: run.folder.build };
  const outcome = await buildApp({ ...request, runner, builder: run.builder });
  return { ...request, ...outcome, head };
}
