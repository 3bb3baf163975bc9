import type { Repository } from '../record/repository.js';
import { decodeText } from '../system/text-file.js';
import { oneLine, shorten } from '../system/text.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import { fingerprint, hasEssence, type FileChange } from './change-record.js';
import { syntaxOf } from './outline.js';
import { revert } from './revert.js';
import { isSource, type Sources } from './usage.js';

/** The workspace's files with the planned changes applied in memory. `undefined` is a deletion. */
export class Draft {
  readonly changes = new Map<string, string | Buffer | undefined>();
  /** The files that are restored exactly to their state before the library. */
  readonly exact = new Set<string>();

  /** Each file as the plan first found it. */
  readonly found = new Map<string, string | undefined>();

  constructor(readonly read: (path: string) => string | undefined) {}

  static of(workspace: Workspace): Draft {
    return new Draft((path) => fileText(workspace, path));
  }

  readonly text = (path: string): string | undefined => {
    if (!this.found.has(path)) this.found.set(path, this.read(path));
    const content = (this.changes.has(path) ? this.changes : this.found).get(path);
    return Buffer.isBuffer(content) ? decodeText(content).text : content;
  };

  sources(paths: readonly string[]): Sources {
    return new Map(paths.filter(isSource).map((path) => [path, this.text(path) ?? '']));
  }
}

export interface UndoContext {
  draft: Draft;
  repository: Repository;
  /** The changes of the libraries that are not being removed. */
  others: FileChange[];
  isNeeded: (file: string, added: string) => boolean;
  force: boolean;
}

/** Whether a created file has been changed only by other libraries, if at all. */
function isUntouched(
  { path, essence }: { path: string; essence: string },
  text: string,
  others: FileChange[],
): boolean {
  const edits = others.flatMap((other) =>
    other.kind === 'edited' && other.path === path ? other.edits : [],
  );
  return [text, revert(text, edits, syntaxOf(path)).text].some((form) =>
    hasEssence(path, form, essence),
  );
}

/** Undoes one file's change in the draft. It returns a note for each thing that is kept. */
export async function undoFile(
  change: FileChange,
  { draft, repository, others, isNeeded, force }: UndoContext,
): Promise<string[]> {
  const { path } = change;
  const text = draft.text(path);
  if (change.kind === 'created') {
    if (text === undefined) return [];
    if (!force && !isUntouched(change, text, others))
      return [`${path} is kept: you have changed it.`];
    draft.changes.set(path, undefined);
    return [];
  }

  const before = change.before ? await repository.checkedOut(change.before, path) : undefined;
  if (change.kind === 'deleted') {
    if (text === undefined && before) draft.changes.set(path, before);
    return text === undefined && !before
      ? [`${path} was deleted by its setup, and this clone has no copy.`]
      : [];
  }
  if (text === undefined) return [];
  const reverted = revert(text, change.edits, syntaxOf(path), {
    isNeeded: (added) => isNeeded(path, added),
    force,
  });
  // Git's copy lacks the local edits of a file that is marked skip-worktree or assume-unchanged.
  const isExact =
    before &&
    fingerprint(text) === change.after &&
    reverted.kept.length === 0 &&
    (await repository.hiddenChanges([path])).length === 0;
  const undone = isExact ? decodeText(before).text : reverted.text;
  if (isExact) draft.exact.add(path);
  if (undone !== text) draft.changes.set(path, undone);
  return reverted.kept.map(
    (item) => `${path} keeps ${shorten(oneLine(item), 60)}: you have changed it, or use it.`,
  );
}
