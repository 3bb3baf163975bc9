import { existsSync } from 'node:fs';
import { tidy } from '../apply/tidy.js';
import { withEntries } from '../memory/entry.js';
import { withActions } from '../record/actions.js';
import { withIntegration } from '../record/manifest-entry.js';
import { ENV_FILE } from '../secrets/env-file.js';
import { messageOf } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { listed } from '../system/text.js';
import type { Probe } from '../verify/playground.js';
import { hasLinter } from '../workspace/detect.js';
import { MANIFEST_FILE } from '../workspace/manifest.js';
import { ACTIONS_FILE, MEMORY_FILE } from '../workspace/records.js';
import { dependencyVersion, reread } from '../workspace/workspace.js';
import type { Attempt } from './attempt.js';
import { mixedChanges } from './guards.js';
import { keepRecipe } from './keep-recipe.js';
import { refuseLeaks } from './secret-guard.js';

async function writeRecords({
  library,
  result,
  transaction,
  workspace: before,
}: Attempt): Promise<void> {
  const workspace = await reread(before);
  const { name, reference, knownOptions } = library;
  const options = Object.fromEntries(
    Object.entries(library.options).filter(([option]) => !knownOptions[option]?.secret),
  );
  result.version = dependencyVersion(workspace, result.package) ?? result.version;
  const entry = {
    name,
    package: result.package,
    version: result.version,
    project: workspace.project.name,
    recipe: library.source,
    proof: result.proof,
    reference: reference.path,
    // An unknown schematic's options may hold a key, and no later proof needs them.
    ...(library.source === 'catalog' && Object.keys(options).length > 0 ? { options } : {}),
    ...(workspace.dependencies.has(result.package) ? {} : { temporary: true }),
  };
  await transaction.edit(reference.path, () => reference.text);
  await transaction.edit(MANIFEST_FILE, (text) =>
    withIntegration(
      text,
      workspace,
      entry,
      library.request.word,
      hasLinter(workspace) && !hasLinter(before),
    ),
  );
  await transaction.edit(ACTIONS_FILE, (text) => withActions(text, name, result.manualActions));
}

/** Returns whether it did: a file with the user's own changes waits for a later commit. */
async function writeMemory({ run, transaction }: Attempt): Promise<boolean> {
  const waiting = run.memory.waiting();
  if (waiting.length === 0) return false;
  const isUsers =
    run.options.commit !== false && (await run.repository.changedAmong([MEMORY_FILE])).length > 0;
  if (!isUsers) await transaction.edit(MEMORY_FILE, (text) => withEntries(text, waiting));
  return !isUsers;
}

function commitMessage({ result }: Attempt): string {
  const { name, version, proof, evidence = [], repairs = [] } = result;
  const body = [
    `Adds ${result.package} ${version}. Proof: ${proof}.`,
    ...[...evidence, ...repairs].map((line) => `- ${line}`),
  ];
  return `chore: integrate ${name}\n\n${body.join('\n')}`;
}

/** Writes the records, tidies, and commits the library's files and nothing of the user's. */
export async function commit(attempt: Attempt, probe: Probe | undefined): Promise<void> {
  const { run, transaction, result, runner } = attempt;
  await writeRecords(attempt);
  await keepRecipe(attempt, probe);
  const holdsMemory = await writeMemory(attempt);
  await tidy(attempt);
  await refuseLeaks(attempt);

  if (run.options.commit !== false) {
    const files = transaction.touched();
    const theirs = [...transaction.uncommittedBefore(), ...transaction.contested()];
    const shared = await run.repository.changedAmong([...new Set(theirs)]);
    if (shared.length > 0) throw mixedChanges(shared);
    const ignored = await run.repository.ignoredAmong(files.filter((file) => file !== ENV_FILE));
    if (ignored.length > 0) {
      attempt.warn(
        `Git ignores ${listed(ignored)}, so a fresh clone will lack what ${result.name} put there.`,
      );
    }
    const message = commitMessage(attempt);
    result.commit = await transaction.change(files, () =>
      run.repository.commit(files, message, runner),
    );
  }
  result.reference = attempt.library.reference.path;
  if (holdsMemory) run.memory.clearWaiting();
}

/** Undoes the library. Returns whether the workspace is sound enough to go on. */
export async function rollBack({
  run,
  library,
  result,
  transaction,
  runner,
  warn,
}: Attempt): Promise<boolean> {
  const { folder, workspace } = run;
  const shown = (path: string): string => relativePath(workspace.root, path);
  const undone = folder.undone(library.name);
  const contested = transaction.contested();
  try {
    transaction.restoreFiles(undone, run.progress.secrets.mask);
  } catch (error) {
    folder.keepOriginals();
    warn(
      `Not every file could be restored (${messageOf(error)}). See git status; the copies are in ${shown(folder.path)}.`,
    );
    return false;
  }
  if (existsSync(undone)) result.undone = shown(undone);
  if (contested.length > 0) {
    warn(
      `You edited ${listed(contested)} during the run. Your version is saved in ${shown(undone)}.`,
    );
  }
  try {
    await transaction.restoreModules(runner.uninterruptible());
    return true;
  } catch (error) {
    runner.log.write(messageOf(error));
    warn(
      `The files are restored, but node_modules is not. Run: ${workspace.packageManager.name} install`,
    );
    return false;
  }
}
