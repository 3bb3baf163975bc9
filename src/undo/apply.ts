import { withoutActions } from '../record/actions.js';
import { withoutIntegration } from '../record/manifest-entry.js';
import type { Transaction } from '../record/transaction.js';
import { IntegrateError } from '../system/errors.js';
import type { Runner } from '../system/runner.js';
import { MANIFEST_FILE } from '../workspace/manifest.js';
import { parseManifest } from '../workspace/parse-manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import { removePackages } from '../workspace/package-manager.js';
import { ACTIONS_FILE, changesPath, isReferencePath, proofPath } from '../workspace/records.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import type { Removal } from './removal.js';

export async function applyRemoval(
  { draft, packages }: Removal,
  workspace: Workspace,
  transaction: Transaction,
  runner: Runner,
): Promise<void> {
  for (const [path, content] of draft.changes) {
    const unlessSaved = (text: string | undefined): void => {
      if (text === draft.found.get(path)) return;
      throw new IntegrateError(
        'mixed-changes',
        `You saved ${path} while its removal was planned.`,
        'Commit that, then run again.',
      );
    };
    unlessSaved(fileText(workspace, path));
    if (content === undefined) await transaction.delete(path);
    else if (typeof content !== 'string') await transaction.write(path, content);
    else {
      await transaction.edit(path, (text) => {
        unlessSaved(text);
        return content;
      });
    }
  }
  if (packages.length > 0)
    await transaction.changePackages(() =>
      removePackages(runner, workspace.packageManager, packages),
    );
}

/** Team memory and the team's recipes are kept, because the next `add` can use them. */
export async function dropRecords(
  record: Integration,
  workspace: Workspace,
  transaction: Transaction,
): Promise<void> {
  const { name, reference } = record;
  await transaction.edit(MANIFEST_FILE, (text = '') =>
    withoutIntegration(text, record, workspace.project.name),
  );
  await transaction.delete(changesPath(workspace.project.name, name));
  const others = parseManifest(fileText(workspace, MANIFEST_FILE) ?? '').integrations ?? [];
  if (others.some((other) => typeof other !== 'string' && other.name === name)) return;
  const actions = withoutActions(fileText(workspace, ACTIONS_FILE) ?? '', name);
  if (actions === undefined) await transaction.delete(ACTIONS_FILE);
  else await transaction.edit(ACTIONS_FILE, (text) => text && actions);
  await transaction.delete(proofPath(name));
  if (isReferencePath(reference)) await transaction.delete(reference);
}
