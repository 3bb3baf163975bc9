// After a killed run: which of the changes in the workspace are the run's, and which the user's.
import { lstatSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ABSENT, isAsBefore, type Original } from './originals.js';
import { FOLDER, scan, stampOf } from './scan.js';
import type { Touch, TransactionState } from './transaction.js';

interface Aftermath {
  diedAt: number;
  /** The files that the user has committed since. */
  committed: ReadonlySet<string>;
  /** The folder of the originals. The project may have been moved since the journal named it. */
  copies: string;
}

interface Attribution {
  ours: [string, Touch][];
  /** Changed after the run's death. */
  late: Set<string>;
  /** The run may have changed these, but they are the user's by now. */
  kept: string[];
}

/** What the step under way had done. After the run's death, a change is the user's. */
function withOpenStep(
  root: string,
  { touches, step }: TransactionState,
  diedAt: number,
): { touches: Map<string, Touch>; late: Set<string> } {
  const all = new Map(touches);
  const before = new Map(step?.before);
  const found = step?.skipped ? scan(root, new Set(step.skipped)) : [];
  const late = new Set<string>();
  for (const path of new Set([...before.keys(), ...found])) {
    const stamp = stampOf(join(root, path));
    if (stamp === before.get(path)?.stamp) continue;
    const isLate = stamp !== undefined && lstatSync(join(root, path)).ctimeMs > diedAt;
    if (isLate && stamp !== FOLDER) late.add(path);
    // A step that could write anywhere did not, as a rule, write just there.
    if (isLate && step?.skipped && !all.has(path)) continue;
    all.set(path, { original: before.get(path)?.original ?? ABSENT, stamp });
  }
  return { touches: all, late };
}

export function attribute(
  root: string,
  state: TransactionState,
  { diedAt, committed, copies }: Aftermath,
): Attribution {
  const { touches, late } = withOpenStep(root, state, diedAt);
  const found = (original: Original): Original =>
    original.kind === 'file'
      ? { ...original, copy: join(copies, basename(original.copy)) }
      : original;
  const isOurs = (path: string): boolean => touches.has(path) && !committed.has(path);
  const known = [...new Map([...(state.step?.before ?? []), ...touches])].map(
    ([path, { original, stamp }]): [string, Touch] => [path, { original: found(original), stamp }],
  );
  const kept = known
    .filter(([path]) => !isOurs(path) && (late.has(path) || touches.has(path)))
    .filter(
      ([path, { original }]) =>
        original.kind !== 'folder' && !isAsBefore(join(root, path), original),
    )
    .map(([path]) => path);
  return { ours: known.filter(([path]) => isOurs(path)), late, kept };
}
