// Runs one step of a transaction: snapshots and journals what it may change, then records what it wrote.
import { randomUUID } from 'node:crypto';
import { join, posix } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { realPath } from '../system/paths.js';
import { listed } from '../system/text.js';
import { currentTrace, stampOf, WriteTrace, type WriteScope } from '../system/write-trace.js';
import { ignoringFullDisk, type ChangeSet } from './change-set.js';
import type { Repository } from './repository.js';
import { pathsIn } from './scan.js';
import { changesOfStep, type Step, type Touch } from './step-changes.js';

const MAX_SNAPSHOTS = 5;

export function withParents(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === '.' || parent.endsWith('..') ? [path] : [...withParents(parent), path];
}

/** Copies the files and journals the step. */
async function snapshot(
  changes: ChangeSet,
  repository: Repository,
  paths: string[],
  scope: WriteScope,
): Promise<Step> {
  const { touches, dirtyBefore, originals } = changes;
  const before = paths.map((path): [string, Touch] => {
    const file = changes.absolute(path);
    return [path, touches.get(path) ?? { stamp: stampOf(file), original: originals.take(file) }];
  });
  const untouched = paths.filter((path) => !touches.has(path));
  const [dirty, ignored] = scope.skipped
    ? await Promise.all([repository.changedAmong(untouched, true), repository.ignored()])
    : [await repository.changedAmong(untouched), untouched];
  for (const path of untouched) dirtyBefore.delete(path);
  for (const path of dirty) if (!touches.has(path)) dirtyBefore.add(path);

  // Flushing a copy of every file in the workspace would be slow, and git can restore the clean ones.
  const notInGit = new Set([...dirty, ...ignored]);
  originals.flush(
    before.flatMap(([path, { original }]) =>
      original.kind === 'file' && notInGit.has(path) ? original.copy : [],
    ),
  );
  const step = { before, ...scope, trace: `trace-${randomUUID()}` };
  changes.writeJournal(step);
  return step;
}

/** Takes the snapshot again if the user saves a file while it is being taken. */
async function stableSnapshot(
  changes: ChangeSet,
  repository: Repository,
  known: string[],
  scope: WriteScope,
): Promise<Step> {
  for (let count = 1; ; count++) {
    changes.detectUserEdits();
    const paths = [...new Set([...pathsIn(changes.root, scope), ...known])];
    const step = await snapshot(changes, repository, paths, scope);
    const saved = step.before
      .filter(([path, { stamp }]) => stampOf(changes.absolute(path)) !== stamp)
      .map(([path]) => path);
    // A step that may write anywhere can go on, because its write trace copies each file again.
    if (saved.length === 0 || (scope.skipped && count === MAX_SNAPSHOTS)) return step;
    if (count === MAX_SNAPSHOTS) {
      throw new IntegrateError(
        'mixed-changes',
        `Another program keeps writing to ${listed(saved)}.`,
        'Stop it, then run again.',
      );
    }
  }
}

function recordWrites(changes: ChangeSet, step: Step): void {
  const { root, originals, touches } = changes;
  for (const change of changesOfStep(root, step, originals.directory)) {
    const { path, touch, isShared, overwritten } = change;
    // A stamp that no file has makes the next check copy whatever the user saved last.
    const seen = isShared ? { stamp: 'unseen', digest: undefined } : {};
    const { original } = touches.get(path) ?? touch;
    touches.set(path, { ...touch, original, ...seen });
    if (isShared) changes.addUserEdits(path, overwritten);
  }
  ignoringFullDisk(() => changes.writeJournal());
}

export async function trackStep<T>(
  changes: ChangeSet,
  repository: Repository,
  paths: string[],
  scope: WriteScope,
  action: () => T | Promise<T>,
): Promise<T> {
  const declared = [...new Set(paths.flatMap(withParents))];
  const known = scope.skipped ? [...declared, ...changes.touches.keys()] : declared;
  const step = await stableSnapshot(changes, repository, known, scope);
  const trace = new WriteTrace(join(changes.originals.directory, step.trace ?? ''), {
    root: realPath(changes.root),
    declared,
    ...scope,
  });
  try {
    return await currentTrace.run(trace, action);
  } finally {
    recordWrites(changes, step);
  }
}
