// Makes a commit that holds exactly what was proved, although a git hook or the user's editor may change files meanwhile.
import { isDeepStrictEqual } from 'node:util';
import { IntegrateError } from '../system/errors.js';
import type { Runner } from '../system/runner.js';
import { listed } from '../system/text.js';
import {
  commitPaths,
  undoCommit,
  unexpectedFiles,
  unstage,
  writeTree,
  type CommitIntent,
} from './git-commits.js';
import { digestOfOriginal, type Original } from './originals.js';
import type { Repository } from './repository.js';

/** What a commit needs from its transaction. */
export interface CommitHost {
  /** Journals the commit before it is made. */
  journal: (intent: CommitIntent) => void;
  /** A copy of the file as it is now. */
  versionOf: (path: string) => Original;
  /** Writes a version over the file, and keeps a copy of what was there. */
  replace: (path: string, version: Original) => Promise<void>;
  /** Marks the file's content as a hook's work, so that it is not backed up as the user's. */
  accept: (path: string) => void;
}

/** A check rejects the commit by throwing. */
export interface CommitChecks {
  /** Gets the tree that is about to be committed, and its parent. */
  before?: (tree: string, parent: string) => Promise<void>;
  /** Gets the commit if a hook has changed or added these files. */
  afterHooks?: (commit: string, files: string[]) => Promise<void>;
}

type Versions = Map<string, Original>;

function digestsOf(versions: Versions): [string, string | undefined][] {
  return [...versions].map(([path, version]) => [path, digestOfOriginal(version)]);
}

function changedMeanwhile(files: Iterable<string>): IntegrateError {
  return new IntegrateError(
    'commit-differs',
    `${listed([...new Set(files)])} changed while git made the commit, so that was not what was proved.`,
    'If you saved it just then, run again. If a commit hook writes something new each time, pass --no-commit.',
  );
}

export class ExactCommit {
  private made: string | undefined;
  private proved: Versions = new Map();

  constructor(
    private readonly repository: Repository,
    private readonly host: CommitHost,
    private readonly message: string,
    private readonly runner: Runner,
  ) {}

  /** Returns the commit. If it throws, no commit is left. */
  async make(files: readonly string[], checks: CommitChecks): Promise<string> {
    const { repository, host } = this;
    const [parent, changed, dirty] = await Promise.all([
      repository.head(),
      repository.changedAmong(files),
      repository.changes([':/']),
    ]);
    this.proved = new Map(changed.map((path) => [path, host.versionOf(path)]));
    const tree = await writeTree(repository, parent, changed);
    await checks.before?.(tree, parent);
    const paths = await repository.differences(parent, tree);
    if (paths.length === 0) return parent;

    const intent = { paths, subject: this.message.split('\n')[0] as string, parent, tree };
    try {
      let differing = await this.attempt(intent);
      this.refuseUsersFiles(differing, paths, dirty);
      const rewritten = this.rewritten();
      if (rewritten.size > 0) differing = await this.repeat(intent, rewritten);
      this.refuseUsersFiles(differing, paths, dirty);
      if (differing.length > 0) {
        await checks.afterHooks?.(this.made as string, differing);
        // What a hook stages goes into the commit, but not into the index.
        await unstage(repository, differing);
      }
      return this.made as string;
    } catch (error) {
      await this.undo(paths);
      throw error;
    }
  }

  /** Returns the files in which the commit differs from what was intended. */
  private async attempt(intent: CommitIntent): Promise<string[]> {
    await this.undo(intent.paths);
    this.host.journal(intent);
    this.made = await commitPaths(this.repository, intent, this.message, this.runner);
    return unexpectedFiles(this.repository, this.made, intent);
  }

  private async undo(paths: readonly string[]): Promise<void> {
    const commit = this.made;
    this.made = undefined;
    if (commit === undefined || (await undoCommit(this.repository, commit, paths))) return;
    throw new IntegrateError(
      'commit-differs',
      `The commit ${commit.slice(0, 7)} is not what was proved, but another has been made on top of it.`,
      `Undo it with: git revert ${commit.slice(0, 7)}`,
    );
  }

  private refuseUsersFiles(differing: string[], paths: string[], dirty: string[]): void {
    const taken = differing.filter((path) => !paths.includes(path) && dirty.includes(path));
    if (taken.length === 0) return;
    throw new IntegrateError(
      'mixed-changes',
      `A commit hook puts your own uncommitted changes to ${listed(taken)} into the commit.`,
      'Commit those first, or pass --no-commit.',
    );
  }

  private rewritten(): Versions {
    const now = [...this.proved.keys()].map((path) => [path, this.host.versionOf(path)] as const);
    return new Map(
      now.filter(([path, version]) => {
        const proved = this.proved.get(path) as Original;
        return version !== proved && digestOfOriginal(version) !== digestOfOriginal(proved);
      }),
    );
  }

  /** Commits again to tell a hook from a save: a hook repeats its rewrite, and a person does not. */
  private async repeat(intent: CommitIntent, first: Versions): Promise<string[]> {
    const { repository, host } = this;
    for (const path of first.keys()) await host.replace(path, this.proved.get(path) as Original);
    const differing = await this.attempt(intent);
    const second = this.rewritten();
    if (second.size === 0) {
      for (const [path, version] of first) await host.replace(path, version);
      return differing;
    }

    const tree = await writeTree(repository, this.made as string, intent.paths);
    if (
      ![second, this.rewritten()].every((versions) =>
        isDeepStrictEqual(digestsOf(versions), digestsOf(first)),
      )
    )
      throw changedMeanwhile([...first.keys(), ...second.keys()]);
    for (const path of second.keys()) host.accept(path);
    if ((await repository.differences(this.made as string, tree)).length === 0) return differing;

    // The hook has not staged what it wrote.
    const left = await this.attempt({ ...intent, tree, awaitsProof: true });
    const again = left.filter((path) => intent.paths.includes(path));
    if (again.length > 0) throw changedMeanwhile(again);
    return [...second.keys(), ...left];
  }
}
