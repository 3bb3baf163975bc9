// After a killed run: which of the changes in the workspace are the run's, and which the user's.
import { basename, join } from 'node:path';
import { FOLDER, statsOf } from '../system/write-trace.js';
import { isAsBefore } from './originals.js';
import { changesOfStep, type Touch } from './step-changes.js';
import type { TransactionState } from './transaction.js';

interface Aftermath {
  diedAt: number;
  /** The files that the user has committed since. */
  committed: ReadonlySet<string>;
  /** The folder of the originals. The project may have been moved since the journal named it. */
  copies: string;
}

interface Attribution {
  ours: [string, Touch][];
  /** The user's edits to those. */
  edits: [string, string[]][];
  /** The run may have changed these, but they are the user's by now. */
  kept: string[];
}

export function attribute(
  root: string,
  state: TransactionState,
  { diedAt, committed, copies }: Aftermath,
): Attribution {
  const found = (copy: string): string => join(copies, basename(copy));
  const withCopies = (touches: [string, Touch][]): [string, Touch][] =>
    touches.map(([path, touch]) => {
      const { original } = touch;
      if (original.kind !== 'file') return [path, touch];
      return [path, { ...touch, original: { ...original, copy: found(original.copy) } }];
    });
  const touches = new Map(withCopies(state.touches));
  const edits = new Map(state.edits?.map(([path, own]) => [path, own.map(found)]));
  const doubtful: [string, Touch][] = [];

  const step = state.step && { ...state.step, before: withCopies(state.step.before) };
  for (const change of step ? changesOfStep(root, step, copies, true) : []) {
    const { path, touch, isTraced, isShared, overwritten } = change;
    // Where the trace does not tell, a change after the run's death is the user's.
    const changedAt = statsOf(join(root, path))?.ctimeMs ?? 0;
    const isLate = !isTraced && touch.stamp !== FOLDER && changedAt > diedAt;
    // A step that could write anywhere did not, as a rule, write just there.
    if (isLate && step?.skipped && !touches.has(path) && !isShared) {
      if (step.before.some(([known]) => known === path)) doubtful.push([path, touch]);
      continue;
    }
    touches.set(path, touch);
    if (isLate || isShared) edits.set(path, [...(edits.get(path) ?? []), ...overwritten]);
  }

  const kept = [...doubtful, ...[...touches].filter(([path]) => committed.has(path))]
    .filter(
      ([path, { original }]) =>
        original.kind !== 'folder' && !isAsBefore(join(root, path), original),
    )
    .map(([path]) => path);
  return { ours: [...touches].filter(([path]) => !committed.has(path)), edits: [...edits], kept };
}
