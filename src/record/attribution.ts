// Decides, after a run was killed, which changes in the workspace are the run's and which are the user's.
import { basename, join } from 'node:path';
import { FOLDER, statsOf } from '../system/write-trace.js';
import { matchesOriginal } from './originals.js';
import { changesOfStep, type Touch } from './step-changes.js';
import type { TransactionState } from './change-set.js';

interface Crash {
  diedAt: number;
  /** The files that the user has committed since. */
  committed: ReadonlySet<string>;
  /** The folder of the originals. The project may have been moved since the journal named it. */
  copies: string;
}

interface Attribution {
  ours: [string, Touch][];
  /** The user's edits to the files in `ours`. */
  edits: [string, string[]][];
  /** The run may have changed these, but they are the user's by now. */
  kept: string[];
}

export function attribute(
  root: string,
  state: TransactionState,
  { diedAt, committed, copies }: Crash,
): Attribution {
  const relocate = (copy: string): string => join(copies, basename(copy));
  const withCopies = (touches: [string, Touch][]): [string, Touch][] =>
    touches.map(([path, touch]) => {
      const { original } = touch;
      if (original.kind !== 'file') return [path, touch];
      return [path, { ...touch, original: { ...original, copy: relocate(original.copy) } }];
    });
  const touches = new Map(withCopies(state.touches));
  const edits = new Map(state.edits?.map(([path, saves]) => [path, saves.map(relocate)]));
  const uncertain: [string, Touch][] = [];

  const step = state.step && { ...state.step, before: withCopies(state.step.before) };
  for (const change of step ? changesOfStep(root, step, copies, true) : []) {
    const { path, touch, isTraced, isShared, overwritten } = change;
    // If the trace has no entry for it, a change made after the kill is the user's.
    const changedAt = statsOf(join(root, path))?.ctimeMs ?? 0;
    const isLate = !isTraced && touch.stamp !== FOLDER && changedAt > diedAt;
    // A step that may write anywhere has probably not written this file, so it stays.
    if (isLate && step?.skipped && !touches.has(path) && !isShared) {
      if (step.before.some(([known]) => known === path)) uncertain.push([path, touch]);
      continue;
    }
    touches.set(path, touch);
    if (isLate || isShared) edits.set(path, [...(edits.get(path) ?? []), ...overwritten]);
  }

  const kept = [...uncertain, ...[...touches].filter(([path]) => committed.has(path))]
    .filter(
      ([path, { original }]) =>
        original.kind !== 'folder' && !matchesOriginal(join(root, path), original),
    )
    .map(([path]) => path);
  return { ours: [...touches].filter(([path]) => !committed.has(path)), edits: [...edits], kept };
}
