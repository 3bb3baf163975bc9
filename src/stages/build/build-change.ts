import { tidy } from '../../apply/tidy.js';
import type { ChangeBuild } from '../../run/app-state.js';
import type { Change } from '../../run/change.js';
import { buildApp, type BuildOutcome } from '../../verify/build.js';
import { canStayWarm } from '../../verify/builder.js';
import type { Probe } from '../../verify/playground.js';
import { reread, type Workspace } from '../../workspace/workspace.js';
import { guardCommit } from '../guards/commit.js';
import { currentInputs, startBuildsAhead } from './builds-ahead.js';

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
): Promise<ChangeBuild & BuildOutcome & { workspace: Workspace }> {
  const { run, transaction, runner, result, isLast } = change;
  await run.builder.background.drop();
  await tidyChanges(change, untidied);
  await guardCommit(change);
  transaction.markBuilt();
  const head = await run.repository.head();
  const workspace = await reread(change.workspace);
  const request = { workspace, probes: probesFor(workspace), outputPath: run.folder.build };
  const [inputs, outcome] = await Promise.all([
    isLast && canStayWarm(workspace) ? currentInputs(run) : undefined,
    buildApp({ ...request, runner, builder: run.builder }),
  ]);
  // A library that needed a second build may well need a third, which would waste these. A proof
  // that plants a fault does so in the playground, which each build deletes.
  const buildsAhead =
    outcome.ok &&
    inputs !== undefined &&
    result.builds === undefined &&
    request.probes.every(
      ({ library, proof }) => library !== result.name || proof.plantedFaults.length === 0,
    );
  const ahead = buildsAhead ? startBuildsAhead(change, workspace) : undefined;
  return { ...request, ...outcome, head, inputs, ahead };
}
