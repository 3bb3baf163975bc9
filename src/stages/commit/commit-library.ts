import { withEntries } from '../../memory/entry.js';
import { withActions } from '../../record/actions.js';
import { withIntegration } from '../../record/manifest-entry.js';
import { recordChanges } from '../../undo/change-record.js';
import { hasLinter } from '../../workspace/detect.js';
import { ENTRY_FORMAT, MANIFEST_FILE } from '../../workspace/manifest.js';
import { ACTIONS_FILE, isReferencePath, MEMORY_FILE } from '../../workspace/records.js';
import { dependencyVersion, reread } from '../../workspace/workspace.js';
import { appliedReference } from './applied-reference.js';
import type { Attempt } from '../attempt.js';
import { tidyChanges } from '../build/build-change.js';
import { thrownErrorIds } from '../compare-app/page-errors.js';
import type { ComparedBuild } from '../compare-app/variants.js';
import type { ProofOutcome } from '../prove/prove.js';
import { commitChange } from './commit-change.js';
import { keepRecipe } from './save-recipe.js';
import { refuseLeaks } from '../guards/secrets.js';

/** Only a library that was shown to work may be said to need nothing by hand. */
function whyUnproved({ level, notTried }: ProofOutcome): string | undefined {
  if (level === 'works') return notTried;
  return notTried ?? 'It was not shown to work, so try a first use yourself.';
}

async function writeRecords(
  attempt: Attempt,
  { probe, proof, pages }: ComparedBuild,
): Promise<void> {
  const { library, result, transaction, workspace: before } = attempt;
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
    formatVersion: ENTRY_FORMAT,
    ...(pages ? { pageErrors: thrownErrorIds(pages.next) } : {}),

    // An unknown schematic's options may hold a key, and no later proof needs them.
    ...(library.source === 'catalog' && Object.keys(options).length > 0 ? { options } : {}),
    ...(workspace.dependencies.has(result.package) ? {} : { temporary: true }),
  };
  const outdated = library.earlier?.reference;
  if (isReferencePath(outdated) && outdated !== reference.path) await transaction.delete(outdated);
  const applied = await appliedReference(attempt, probe, workspace, proof.showsExample);
  await transaction.edit(reference.path, () => applied);
  await transaction.edit(MANIFEST_FILE, (text) =>
    withIntegration(
      text,
      workspace,
      entry,
      library.request.word,
      hasLinter(workspace) && !hasLinter(before),
    ),
  );
  await transaction.edit(ACTIONS_FILE, (text) =>
    withActions(text, name, result.manualActions, whyUnproved(proof)),
  );
}

/** Returns whether team memory was written. If the user has edited the file, that waits for a later commit. */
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

/** Writes the records, tidies, and commits. */
export async function commitLibrary(attempt: Attempt, proved: ComparedBuild): Promise<void> {
  const { run, library, workspace, transaction, result } = attempt;
  await writeRecords(attempt, proved);
  await keepRecipe(attempt, proved.probe);
  const holdsMemory = await writeMemory(attempt);
  await tidyChanges(attempt);
  await recordChanges(library, [workspace, await reread(workspace)], transaction, run.repository);
  await refuseLeaks(attempt, proved.build.outputPath);
  await commitChange(attempt, commitMessage(attempt), proved.build);
  result.reference = library.reference.path;
  if (holdsMemory) run.memory.clearWaiting();
}
