import { unlinkUnused } from '../apply/adapt/hoisted.js';
import { classesDefinedIn } from '../code/stylesheet.js';
import type { ChangeBuild } from '../run/app-state.js';
import type { Change, ChangeContext, ChangeOutcome, KeptChange } from '../run/change.js';
import type { LibraryResult, Stage } from '../run/result.js';
import { IntegrateError } from '../system/errors.js';
import { errorExcerpt } from '../system/text.js';
import { applyRemoval, dropRecords } from '../undo/apply.js';
import { planRemoval, stillNeeded, type Removal } from '../undo/removal.js';
import { useOfClasses } from '../undo/usage.js';
import { builtStyles } from '../verify/build.js';
import { buildChange, tidyChanges } from './build/build-change.js';
import { beginChange } from './change.js';
import { commitChange } from './commit/commit-change.js';
import { keepChange } from './commit/keep-change.js';
import { isLibrarysOwn, judgeChange } from './compare-app/compare.js';
import { comparePagesOf } from './compare-app/pages.js';
import { prove } from './prove/prove.js';
import { rollBack } from './rollback.js';

/** A template uses a stylesheet without importing it, so no build would report the loss. */
function refuseLostClasses({ record, sources }: Removal, before: string, after: string): void {
  const left = classesDefinedIn('styles.css', after);
  const use = useOfClasses(
    sources,
    new Set([...classesDefinedIn('styles.css', before)].filter((name) => !left.has(name))),
  );
  if (!use) return;
  throw stillNeeded(
    record.name,
    `${use.file}:${use.line} uses its class ${use.specifier}`,
    'Take such classes out, commit, and run again. To lose their styles, pass --force.',
  );
}

async function buildWithout(change: Change, { record, draft }: Removal): Promise<ChangeBuild> {
  await unlinkUnused(change.workspace, change.transaction);
  const probes = change.before.probes.filter(({ library }) => library !== record.name);
  const build = await buildChange(change, () => probes, draft.exact);
  if (build.ok) return build;
  throw new IntegrateError(
    'build-failed',
    `Without it, the production build fails:\n${errorExcerpt(build.output)}`,
    'Take out what still uses it, commit, and run again.',
  );
}

async function runStages(change: Change, { record }: Removal, force: boolean): Promise<KeptChange> {
  const { run, before, result, workspace, transaction, runner } = change;
  const stage = <T>(name: Stage, action: () => Promise<T>): Promise<T> =>
    run.progress.stage(name, action, result);
  // It is planned again, because an earlier removal may have been rolled back.
  const removal = await planRemoval(record, workspace, run.repository, [], force);
  await run.builder.stopWorker();
  await stage('remove', () => applyRemoval(removal, workspace, transaction, runner));
  const build = await stage('build', () => buildWithout(change, removal));
  if (!force) refuseLostClasses(removal, before.styles ?? '', builtStyles(build.outputPath));
  await stage('prove', () => prove(change, build));
  const pages = await comparePagesOf(change, build, { isIntended: isLibrarysOwn(change) });
  await judgeChange(change, build, pages, force);
  await stage('commit', async () => {
    await dropRecords(record, workspace, transaction);
    await tidyChanges(change);
    const lines = [`chore: remove ${record.name}\n`, ...removal.notes.map((note) => `- ${note}`)];
    await commitChange(change, lines.join('\n'), build);
  });
  result.status = 'removed';
  result.notes = removal.notes;
  return keepChange(change, build, pages?.next);
}

/** Removes one library, completely or not at all. */
export async function removeLibrary(
  context: ChangeContext,
  removal: Removal,
  result: LibraryResult,
  force: boolean,
): Promise<ChangeOutcome> {
  const change = await beginChange(context, result);
  return runStages(change, removal, force).catch((error: unknown) => rollBack(change, error));
}
