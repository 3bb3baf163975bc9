// Decides who changed each file during one step: the step's processes, or the user.
import { join } from 'node:path';
import { isInside } from '../system/paths.js';
import {
  digestOf,
  FOLDER,
  statsOf,
  WriteTrace,
  stampOf,
  type WriteScope,
  type TraceEntry,
} from '../system/write-trace.js';
import { ABSENT, digestOfOriginal, type Original } from './originals.js';
import { mayHaveWritten, programsIn } from './programs.js';
import { pathsIn } from './scan.js';

/** A path that a transaction has written to, or is about to. */
export interface Touch {
  original: Original;
  /** The stamp after our last write. Any other stamp means that somebody else has written to the file. */
  stamp: string | undefined;
  /** The digest at that time. It is missing if the file was still the original, and in the first release's journals. */
  digest?: string;
  /** Only the time of the change says that it is ours, so it may hold something of the user's. */
  isInferred?: boolean;
}

export interface Step extends WriteScope {
  before: [string, Touch][];
  /** The name of its write trace in the folder of the originals. */
  trace?: string;
}

export interface StepChange {
  path: string;
  touch: Touch;
  /** The trace shows that the step wrote just what is there now. */
  isTraced: boolean;
  /** The user wrote to it too. */
  isShared: boolean;
  /** Copies of what the user had saved, and the step then wrote over. */
  overwritten: string[];
}

type Write = Extract<TraceEntry, { path: string }>;

interface History {
  /** The step, or a program that it started, wrote to the file. */
  isWritten: boolean;
  isInferred: boolean;
  isUnfinished: boolean;
  isShared: boolean;
  overwritten: string[];
}

/** Replays a file's writes. If one finds other content than the previous one left, somebody else wrote in between. */
function replay(
  writes: readonly Write[],
  [first, last]: [string | undefined, Write & { kind: 'begin' }],
  startsOpen: boolean,
  isProgram: (changedAt: number | undefined) => boolean,
): History {
  const history = { isWritten: false, isInferred: false, isShared: false };
  const overwritten: string[] = [];
  let [expected, open] = [first, startsOpen ? 1 : 0];
  for (const write of [...writes, last]) {
    const isChanged = write.digest !== expected;
    if (isChanged && (open > 0 || write.kind === 'end')) history.isWritten = true;
    else if (isChanged && write.kind === 'begin') {
      if (isProgram(write.changedAt)) history.isWritten = history.isInferred = true;
      else {
        history.isShared = true;
        if (write.copy) overwritten.push(write.copy);
      }
    }
    expected = write.digest;
    open = Math.max(0, open + (write.kind === 'begin' ? 1 : -1));
  }
  return { ...history, overwritten, isUnfinished: open > 1 };
}

/** The paths that the step has changed. What only the user has changed meanwhile is not among them. */
export function changesOfStep(
  root: string,
  step: Step,
  copies: string,
  wasKilled: boolean = false,
): StepChange[] {
  const entries = step.trace ? WriteTrace.entriesIn(join(copies, step.trace)) : [];
  const writes = new Map<string, Write[]>();
  for (const entry of entries) {
    if ('path' in entry) writes.set(entry.path, [...(writes.get(entry.path) ?? []), entry]);
  }
  const programs = programsIn(entries);
  // If no process logged its writes, only timestamps are left, and those can be wrong.
  const isUntraced = !entries.some(({ kind }) => kind === 'node');
  // The trace is not flushed, so a power cut may have emptied it.
  const mayBeLost = wasKilled && entries.length === 0;
  const ownsEveryChange =
    mayBeLost ||
    (isUntraced && (programs.some(({ paths }) => !paths) || (!programs.length && !!step.skipped)));
  // An install does not trace its folder of archives, and the first release traced nothing.
  const isOwnedWithoutTrace = (path: string): boolean =>
    !step.skipped && (!step.trace || (!!step.archives && isInside(step.archives, path)));

  const before = new Map(step.before);
  const changed = [
    ...new Set([...before.keys(), ...pathsIn(root, step), ...writes.keys()]),
  ].flatMap((path) => {
    const file = join(root, path);
    const [was, stamp] = [before.get(path), stampOf(file)];
    if (stamp === was?.stamp && !writes.has(path)) return [];
    const { original = ABSENT } = was ?? {};
    const digest = digestOf(file);
    const changedAt = statsOf(file)?.ctimeMs;
    const history = replay(
      writes.get(path) ?? [],
      [
        was?.stamp && (was.digest ?? digestOfOriginal(original)),
        { kind: 'begin', path, digest, changedAt },
      ],
      isOwnedWithoutTrace(path),
      (at) =>
        ownsEveryChange || programs.some((program) => mayHaveWritten(program, root, path, at)),
    );
    const isInferred = history.isInferred || was?.isInferred;
    return [{ path, history, touch: { original, stamp, digest, isInferred } }];
  });

  const written = changed.filter(({ history }) => history.isWritten);
  const holdsWritten = (folder: string): boolean =>
    written.some(({ path }) => path.startsWith(`${folder}/`));
  return changed
    .filter(
      ({ path, history, touch }) =>
        history.isWritten || (touch.stamp === FOLDER && holdsWritten(path)),
    )
    .map(({ path, touch, history }) => ({
      path,
      touch,
      isTraced: !history.isInferred && !history.isUnfinished,
      isShared: (history.isShared || (mayBeLost && !step.skipped)) && history.isWritten,
      overwritten: history.overwritten.map((name) => join(copies, name)),
    }));
}
