// The git commands that make, inspect and undo our own commits.
import { readdirSync, writeFileSync } from 'node:fs';
import { join, posix, resolve } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { removePath } from '../system/files.js';
import type { CommandResult, Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { statsOf } from '../system/write-trace.js';
import { inBatches, retryWhileGitIsLocked, splitOnNul, type Git } from './git.js';
import type { Repository } from './repository.js';

/** A commit that is about to be made. The first release journalled only `paths` and `subject`. */
export interface CommitIntent {
  paths: string[];
  subject: string;
  parent?: string;
  /** The tree that the commit must match at these paths. */
  tree?: string;
  /** A hook has changed that tree since the proof. */
  awaitsProof?: boolean;
}

/** The paths go in a file, not on stdin: if we were killed before writing there, git would act on all paths. */
async function withPathspecFile<T>(
  git: Git,
  paths: readonly string[],
  action: (flags: string[]) => Promise<T>,
): Promise<T> {
  const file = git.temporaryFile('paths');
  try {
    writeFileSync(file, paths.map((path) => `:(literal)${path}`).join('\0'));
    return await action([`--pathspec-from-file=${file}`, '--pathspec-file-nul']);
  } finally {
    removePath(file);
  }
}

/** Resets these files and folders in the index, and leaves the working tree alone. */
export async function unstage({ git }: Repository, paths: readonly string[]): Promise<void> {
  if (paths.length === 0) return;
  const listing = await git.run(['diff-index', '--cached', '-z', '--name-only', 'HEAD']);
  const wanted = new Set(paths);
  const isWanted = (path: string): boolean =>
    wanted.has(path) || (path.includes('/') && isWanted(posix.dirname(path)));
  const staged = splitOnNul(listing)
    .map((path) => git.workspacePath(path))
    .filter(isWanted);
  if (staged.length > 0)
    await withPathspecFile(git, staged, (flags) => git.run(['reset', '--quiet', ...flags]));
}

/** The tree of `commit` with these files as they are now, after git's clean filters. It uses a temporary index. */
export async function writeTree(
  { git }: Repository,
  commit: string,
  paths: readonly string[],
): Promise<string> {
  const index = git.temporaryFile('index');
  const options = { env: { GIT_INDEX_FILE: index } };
  try {
    await git.run(['read-tree', commit], options);
    for (const batch of inBatches(paths))
      await git.run(['update-index', '--add', '--remove', '--replace', '--', ...batch], options);
    return await git.run(['write-tree'], options);
  } finally {
    removePath(index);
  }
}

/** The first commit after `since` whose message contains this subject. A hook may have added to the subject. */
export async function findCommit(
  { git }: Repository,
  subject: string,
  since: string,
): Promise<string | undefined> {
  const filter = ['--fixed-strings', `--grep=${subject}`];
  const { stdout } = await git.tryRun(['rev-list', '--reverse', ...filter, `${since}..HEAD`]);
  return stdout.split('\n')[0] || undefined;
}

/** The files in which a commit differs from what was intended. */
export async function unexpectedFiles(
  repository: Repository,
  commit: string,
  { paths, tree = commit }: CommitIntent,
): Promise<string[]> {
  const [fromTree, fromParent] = await Promise.all([
    repository.differences(tree, commit),
    repository.differences(`${commit}^`, commit),
  ]);
  const intended = new Set(paths);
  return [
    ...fromTree.filter((path) => intended.has(path)),
    ...fromParent.filter((path) => !intended.has(path)),
  ];
}

/** Moves the branch back to the commit's parent, and changes no file. Returns false unless the commit is HEAD. */
export async function undoCommit(
  repository: Repository,
  commit: string,
  paths: readonly string[],
): Promise<boolean> {
  const reason = ['-m', 'fam-integrate: undo a commit that differs from what was proved'];
  const args = ['update-ref', ...reason, 'HEAD', `${commit}^`, commit];
  const { ok } = await repository.git.tryRun(args);
  if (ok) await unstage(repository, paths);
  return ok;
}

/** The lock files that git leaves behind if it is killed during a commit. */
export async function commitLockFiles({ git }: Repository): Promise<string[]> {
  const branch = (await git.tryRun(['symbolic-ref', '--quiet', 'HEAD'])).stdout || 'HEAD';
  const ref = await git.run(['rev-parse', '--git-path', `${branch}.lock`]);
  const names = readdirSync(git.directory).filter((name) =>
    /^(index|HEAD|next-index-\d+)(\.lock)+$/.test(name),
  );
  return [resolve(git.cwd, ref), ...names.map((name) => join(git.directory, name))];
}

/** Commits only these paths, with the user's identity and hooks. Other staged files stay staged. */
export async function commitPaths(
  repository: Repository,
  { paths, subject }: CommitIntent,
  message: string,
  runner: Runner,
): Promise<string> {
  const { git } = repository;
  const before = await repository.head();
  const present = paths.filter((path) => statsOf(join(git.cwd, path))?.isDirectory() === false);
  let outcome: CommandResult | Error;
  try {
    // Unlike git add, this also accepts a new file outside the folders of a sparse checkout.
    for (const batch of inBatches(present))
      await git.run(['update-index', '--add', '--replace', '--', ...batch]);
    const args = ['commit', '--only', '--quiet', '--message', message];
    outcome = await withPathspecFile(git, paths, (flags) =>
      retryWhileGitIsLocked(() => runner.run('git', [...args, ...flags], { keepTerminal: true })),
    );
  } catch (error) {
    outcome = error as Error;
  }

  // Git may have been interrupted just after it committed, so the history counts, not the exit code.
  const made = await findCommit(repository, subject, before);
  if (made) return made;
  if (!(outcome instanceof Error) && outcome.ok) return repository.head();
  await unstage(repository, paths);
  if (outcome instanceof Error) throw outcome;
  throw new IntegrateError(
    'commit-refused',
    `git commit failed, or a hook refused it:\n${errorExcerpt(outcome.output)}`,
    'Fix what it names, or pass --no-commit and commit by hand.',
  );
}
