import type { ChangeBuild } from '../../run/app-state.js';
import type { Change } from '../../run/change.js';
import { ENV_FILE } from '../../secrets/env-file.js';
import { listed } from '../../system/text.js';
import { managerFiles } from '../../workspace/package-manager.js';
import { isAmong } from '../../workspace/records.js';
import { closeTransaction } from '../change.js';
import { guardCommit } from '../guards/commit.js';
import { proveAgain, unprovedFiles } from '../prove/prove-again.js';

async function warnOfIgnoredFiles({ run, transaction, result, warn }: Change): Promise<void> {
  const expected = [ENV_FILE, ...managerFiles(run.workspace.packageManager).slice(1)];
  const ignored = await run.repository.ignoredAmong(
    transaction.touched().filter((file) => !isAmong(file, expected)),
  );
  if (ignored.length === 0) return;
  warn(`Git ignores ${listed(ignored)}, so a fresh clone will lack what ${result.name} put there.`);
}

/** Commits the library's files as they were proved in `build`, and nothing of the user's. */
export async function commitChange(
  change: Change,
  message: string,
  { probes, head }: ChangeBuild,
): Promise<void> {
  const { run, transaction, result, runner } = change;
  if (run.options.commit === false) {
    const edited = transaction.editedByUser();
    if (edited.length > 0)
      change.warn(
        `You edited ${listed(edited)} during the run, so the proof may not hold for what is there now.`,
      );
  } else {
    await warnOfIgnoredFiles(change);
    result.commit = await transaction.commit(transaction.touched(), message, runner, {
      before: async (tree, parent) => {
        await guardCommit(change);
        await proveAgain(change, probes, tree, await unprovedFiles(change, head, parent));
      },
      afterHooks: (commit, rewritten) => proveAgain(change, probes, commit, rewritten),
    });
  }
  closeTransaction(run, transaction, result.name);
}
