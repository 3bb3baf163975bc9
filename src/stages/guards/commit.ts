// Refuses changes that cannot be committed completely, or not without the user's own.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { IntegrateError } from '../../system/errors.js';
import { listed, shellWord } from '../../system/text.js';
import { mixedChanges } from './repository.js';
import type { Change } from '../../run/change.js';

/** The submodule or other nested repository that a file is in. */
function nestedRepository(root: string, path: string): string | undefined {
  const folder = posix.dirname(path);
  if (folder === '.' || folder.endsWith('..')) return undefined;
  return existsSync(join(root, folder, '.git')) ? folder : nestedRepository(root, folder);
}

function refuseNested(root: string, files: readonly string[]): void {
  const inside = files.filter((path) => nestedRepository(root, path) !== undefined);
  if (inside.length === 0) return;
  throw new IntegrateError(
    'not-committable',
    `The setup changes ${listed(inside)}, but ${nestedRepository(root, inside[0] as string)} is a submodule or a repository of its own, so no commit here can hold that.`,
    'Pass --no-commit, then commit in both repositories.',
  );
}

async function refuseHidden({ run, transaction }: Change, files: readonly string[]): Promise<void> {
  const { repository } = run;
  const skipped = (await repository.hiddenFiles(files)).filter(({ isSkipped }) => isSkipped);
  const missing = transaction
    .uncommittedBefore()
    .filter((path) => transaction.textBefore(path) === undefined);
  if (missing.length > 0 && (await repository.isSparse())) {
    const folders = [...new Set(missing.map((path) => shellWord(posix.dirname(path))))];
    throw new IntegrateError(
      'not-committable',
      `The setup changes ${listed(missing)}, which this sparse checkout leaves out.`,
      `Run: git sparse-checkout add ${folders.join(' ')}`,
    );
  }
  if (skipped.length === 0) return;
  const paths = skipped.map(({ path }) => path);
  throw new IntegrateError(
    'not-committable',
    `The setup changes ${listed(paths)}, which is marked skip-worktree, so git would not commit it.`,
    `Pass --no-commit, or put your local edits aside and run: git update-index --no-skip-worktree ${paths.map(shellWord).join(' ')}`,
  );
}

/** It runs before each build and again at the commit. Files that git ignores do not count. */
export async function guardCommit(change: Change): Promise<void> {
  const { run, transaction, workspace } = change;
  if (run.options.commit === false) return;
  const files = transaction.touched();
  const [before, during] = [transaction.uncommittedBefore(), transaction.editedByUser()];
  const doubtful = [
    ...before,
    ...during,
    ...files.filter((path) => nestedRepository(workspace.root, path)),
  ];
  const ignored = doubtful.length > 0 ? await run.repository.ignoredAmong(doubtful) : [];
  const counts = (path: string): boolean => !ignored.includes(path);

  refuseNested(workspace.root, files.filter(counts));
  await refuseHidden(change, files);
  if (before.some(counts)) throw mixedChanges(before.filter(counts));
  if (!during.some(counts)) return;
  throw new IntegrateError(
    'mixed-changes',
    `You saved ${listed(during.filter(counts))} while the library was changing it, so its commit would not be what was proved.`,
    'If an editor has the file open, reload it there. Then run again.',
  );
}
