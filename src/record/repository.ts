import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { IntegrateError } from '../system/errors.js';
import { removePath } from '../system/files.js';
import { isFile } from '../system/paths.js';
import type { CommandOptions, CommandResult, Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { statsOf } from '../system/write-trace.js';
import { ownFolder } from './run-folder.js';

const UNFINISHED = {
  merge: 'MERGE_HEAD',
  rebase: 'rebase-merge',
  am: 'rebase-apply',
  'cherry-pick': 'CHERRY_PICK_HEAD',
  revert: 'REVERT_HEAD',
};

const MAX_LOCK_WAIT_MS = 10_000;
const LOCK_POLL_MS = 200;
// Git names the lock file in every language.
const LOCK_FILE = /(?:\bindex|\bHEAD|\brefs\/.{1,250})\.lock\b/;
// Windows limits a command line to 32,767 characters.
const MAX_PATHS_A_CALL = 100;

/** A commit that is about to be made. An older release journalled only the first two. */
export interface CommitIntent {
  paths: string[];
  subject: string;
  parent?: string;
  /** What it must hold of these paths. */
  tree?: string;
  /** A hook has changed that tree since the proof. */
  awaitsProof?: boolean;
}

/** A file that the user has told git not to look at. */
export interface HiddenFile {
  path: string;
  blob: string;
  /** Else it is marked assume-unchanged. */
  isSkipped: boolean;
}

function inBatches(paths: readonly string[]): string[][] {
  return Array.from({ length: Math.ceil(paths.length / MAX_PATHS_A_CALL) }, (_, at) =>
    paths.slice(at * MAX_PATHS_A_CALL, (at + 1) * MAX_PATHS_A_CALL),
  );
}

function indexLocked(file: string): IntegrateError {
  return new IntegrateError(
    'repository-busy',
    `Another git process holds ${file}.`,
    'Wait for it. If none is running, one has crashed: delete that file, then run again.',
  );
}

/** An editor's git holds the index for a moment after each save, so that is waited out. */
async function whenUnlocked(call: () => Promise<CommandResult>): Promise<CommandResult> {
  const deadline = Date.now() + MAX_LOCK_WAIT_MS;
  for (;;) {
    const result = await call();
    const lock = result.ok
      ? undefined
      : result.output.split(/[\s'"]/).find((word) => LOCK_FILE.test(word));
    if (lock === undefined) return result;
    if (Date.now() > deadline) throw indexLocked(lock);
    await sleep(LOCK_POLL_MS);
  }
}

function notUsable(output: string): IntegrateError {
  const advice = /git config --global --add safe\.directory .+/.exec(output)?.[0];
  if (advice) {
    return new IntegrateError(
      'unsafe-repository',
      `Git does not trust this repository, since another user owns it:\n${output.split('\n')[0]}`,
      `If you do, run: ${advice.trim()}`,
    );
  }
  return new IntegrateError(
    'not-a-repository',
    `Each library gets a commit of its own, but git finds no usable repository here:\n${errorExcerpt(output, 3)}`,
    'Make one with: git init && git add -A && git commit -m "initial commit"',
  );
}

function fields(output: string): string[] {
  return output.split('\0').filter((field) => field !== '');
}

/** The git repository around a workspace. Paths are relative to the workspace. */
export class Repository {
  private constructor(
    private readonly runner: Runner,
    readonly gitDirectory: string,
    /** The workspace's path in the repository. */
    readonly prefix: string,
  ) {}

  static async open(runner: Runner): Promise<Repository> {
    // Git is quick, and must still answer while a rollback is under way.
    const steady = runner.uninterruptible();
    const { ok, stdout, output } = await steady.run('git', [
      'rev-parse',
      '--absolute-git-dir',
      '--show-prefix',
    ]);
    const [gitDirectory = '', prefix = ''] = stdout.split(/\r?\n/);
    if (ok) return new Repository(steady, gitDirectory, prefix);
    throw notUsable(output);
  }

  with(runner: Runner): Repository {
    return new Repository(runner.uninterruptible(), this.gitDirectory, this.prefix);
  }

  private ask(args: string[], options?: CommandOptions): Promise<CommandResult> {
    return whenUnlocked(() => this.runner.run('git', args, { quiet: true, ...options }));
  }

  private async git(args: string[], options?: CommandOptions): Promise<string> {
    const { ok, stdout, output } = await this.ask(args, options);
    if (ok) return stdout;
    throw new IntegrateError(
      'git-failed',
      `git ${args[0]} failed:\n${errorExcerpt(output)}`,
      'Mend what git names, then run again.',
    );
  }

  head(): Promise<string> {
    return this.git(['rev-parse', 'HEAD']);
  }

  /** A file as a checkout of the last commit would have it. */
  async committed(path: string): Promise<string | undefined> {
    return (await this.checkedOut(`HEAD:./${path}`, path))?.toString();
  }

  /** The id of a file's content in the last commit. */
  async blobOf(path: string): Promise<string | undefined> {
    const { ok, stdout } = await this.ask(['rev-parse', '--verify', '--quiet', `HEAD:./${path}`]);
    return ok ? stdout : undefined;
  }

  /** A blob as git would write it to `path`, through its filters. Undefined where this clone lacks it. */
  async checkedOut(blob: string, path: string): Promise<Buffer | undefined> {
    const args = ['cat-file', '--filters', `--path=${posix.join(this.prefix, path)}`, blob];
    const { ok, stdout } = await this.ask(args, { raw: true });
    return ok ? Buffer.from(stdout, 'latin1') : undefined;
  }

  /** The files that differ between two commits or trees. */
  async differences(from: string, to: string): Promise<string[]> {
    const { stdout } = await this.ask(['diff-tree', '-r', '-z', '--name-only', from, to]);
    return fields(stdout).map((path) => this.fromTop(path));
  }

  /** The first commit after `since` whose message holds this subject. A hook may have added to that. */
  async commitWith(subject: string, since: string): Promise<string | undefined> {
    const filter = ['--fixed-strings', `--grep=${subject}`];
    const { stdout } = await this.ask(['rev-list', '--reverse', ...filter, `${since}..HEAD`]);
    return stdout.split('\n')[0] || undefined;
  }

  /** The files in which a commit is not what was intended. */
  async departures(commit: string, { paths, tree = commit }: CommitIntent): Promise<string[]> {
    const [fromTree, fromParent] = await Promise.all([
      this.differences(tree, commit),
      this.differences(`${commit}^`, commit),
    ]);
    const own = new Set(paths);
    return [
      ...fromTree.filter((path) => own.has(path)),
      ...fromParent.filter((path) => !own.has(path)),
    ];
  }

  /** Moves the branch back behind a commit, and changes no file. False where that is not its last one. */
  async takeBack(commit: string, paths: readonly string[]): Promise<boolean> {
    const reason = ['-m', 'fam-integrate: take back a commit that differs from what was proved'];
    const { ok } = await this.ask(['update-ref', ...reason, 'HEAD', `${commit}^`, commit]);
    if (ok) await this.unstage(paths);
    return ok;
  }

  /** The tree of a commit with these files as they are now, by way of git's filters. The index stays as it is. */
  async treeWith(commit: string, paths: readonly string[]): Promise<string> {
    const index = this.scratchFile('index');
    const options = { env: { GIT_INDEX_FILE: index } };
    try {
      await this.git(['read-tree', commit], options);
      for (const batch of inBatches(paths))
        await this.git(['update-index', '--add', '--remove', '--replace', '--', ...batch], options);
      return await this.git(['write-tree'], options);
    } finally {
      removePath(index);
    }
  }

  private scratchFile(name: string): string {
    const file = join(ownFolder(this.gitDirectory), `${name}-${randomUUID()}`);
    mkdirSync(dirname(file), { recursive: true });
    return file;
  }

  /** All that the working tree holds, from its top: the files that git sees, and what it ignores. */
  async everything(): Promise<{ files: string[]; ignored: string[] }> {
    const list = async (...flags: string[]): Promise<string[]> =>
      fields(
        await this.git([
          'ls-files',
          '-z',
          '--full-name',
          '--others',
          '--exclude-standard',
          ...flags,
          ':/',
        ]),
      ).map((path) => path.replace(/\/$/, ''));
    const [files, ignored] = await Promise.all([
      list('--cached'),
      list('--ignored', '--directory'),
    ]);
    return { files, ignored };
  }

  /** The workspace's files, tracked or not, less the ignored ones. */
  async files(): Promise<string[]> {
    return fields(await this.git(['ls-files', '-z', '--cached', '--others', '--exclude-standard']));
  }

  /** Where git keeps its locks during a commit. */
  async lockFiles(): Promise<string[]> {
    const branch = (await this.ask(['symbolic-ref', '--quiet', 'HEAD'])).stdout || 'HEAD';
    const ref = await this.git(['rev-parse', '--git-path', `${branch}.lock`]);
    const own = readdirSync(this.gitDirectory).filter((name) =>
      /^(index|HEAD|next-index-\d+)(\.lock)+$/.test(name),
    );
    return [
      resolve(this.runner.settings.cwd, ref),
      ...own.map((name) => join(this.gitDirectory, name)),
    ];
  }

  /** Those of these files and folders that are staged go back to the last commit's, in the index alone. */
  async unstage(paths: readonly string[]): Promise<void> {
    if (paths.length === 0) return;
    const listing = await this.git(['diff-index', '--cached', '-z', '--name-only', 'HEAD']);
    const own = new Set(paths);
    const isOwn = (path: string): boolean =>
      own.has(path) || (path.includes('/') && isOwn(posix.dirname(path)));
    const staged = fields(listing)
      .map((path) => this.fromTop(path))
      .filter(isOwn);
    if (staged.length > 0)
      await this.withPaths(staged, (flags) => this.git(['reset', '--quiet', ...flags]));
  }

  /** In a file, not on stdin: if we were killed before writing there, git would take no paths for all. */
  private async withPaths<T>(
    paths: readonly string[],
    action: (flags: string[]) => Promise<T>,
  ): Promise<T> {
    const file = this.scratchFile('paths');
    try {
      writeFileSync(file, paths.map((path) => `:(literal)${path}`).join('\0'));
      return await action([`--pathspec-from-file=${file}`, '--pathspec-file-nul']);
    } finally {
      removePath(file);
    }
  }

  private fromTop(path: string): string {
    return posix.relative(`/${this.prefix}`, `/${path}`);
  }

  async hasIdentity(): Promise<boolean> {
    const roles = ['GIT_AUTHOR_IDENT', 'GIT_COMMITTER_IDENT'];
    const answers = await Promise.all(roles.map((role) => this.ask(['var', role])));
    return answers.every(({ ok }) => ok);
  }

  /** Refuses where the index stays locked for longer than an editor would hold it. */
  async untilUnlocked(): Promise<void> {
    const lock = join(this.gitDirectory, 'index.lock');
    for (const start = Date.now(); ; await sleep(LOCK_POLL_MS)) {
      const since = statsOf(lock)?.mtimeMs;
      if (since === undefined) return;
      if (Date.now() - Math.min(since, start) > MAX_LOCK_WAIT_MS) throw indexLocked(lock);
    }
  }

  unfinishedOperation(): string | undefined {
    return Object.entries(UNFINISHED).find(([, mark]) =>
      existsSync(join(this.gitDirectory, mark)),
    )?.[0];
  }

  /** Staged, unstaged and untracked files in the workspace, and among `others` above it. */
  async changes(others: readonly string[] = []): Promise<string[]> {
    const flags = ['--porcelain', '-z', '--untracked-files=all', '--no-renames'];
    const status = await this.git(['status', ...flags, '--', '.', ...others], {
      env: { GIT_OPTIONAL_LOCKS: '0' },
    });
    return [...new Set(fields(status).map((entry) => this.fromTop(entry.slice(3))))];
  }

  diff(path: string): Promise<string> {
    return this.git(['diff', '--no-ext-diff', '--no-color', '--unified=8', 'HEAD', '--', path]);
  }

  /** Ignored files, and ignored folders as a whole. */
  async ignored(): Promise<string[]> {
    const listing = await this.git([
      'ls-files',
      '-z',
      '--others',
      '--ignored',
      '--exclude-standard',
      '--directory',
    ]);
    return fields(listing).map((path) => path.replace(/\/$/, ''));
  }

  async ignoredAmong(paths: readonly string[]): Promise<string[]> {
    // It exits with 1 where none is.
    const { stdout } = await this.ask(['check-ignore', '-z', '--stdin'], {
      input: paths.join('\0'),
    });
    return fields(stdout);
  }

  /** The files marked skip-worktree or assume-unchanged, among these or in the whole workspace. */
  async hiddenFiles(paths?: readonly string[]): Promise<HiddenFile[]> {
    if (paths?.length === 0) return [];
    const isFew = paths !== undefined && paths.length <= MAX_PATHS_A_CALL;
    const places = isFew ? paths : ['.', ...(paths ?? []).filter((path) => path.startsWith('../'))];
    const listing = await this.git([
      '--literal-pathspecs',
      'ls-files',
      '-z',
      '-v',
      '--stage',
      '--',
      ...places,
    ]);
    const wanted = paths && new Set(paths);
    return fields(listing).flatMap((entry) => {
      const [tag = '', , blob = ''] = entry.split(' ', 3);
      const path = entry.slice(entry.indexOf('\t') + 1);
      if (!['S', 's', 'h'].includes(tag) || wanted?.has(path) === false) return [];
      return [{ path, blob, isSkipped: tag !== 'h' }];
    });
  }

  /** Those of the hidden files that are missing or edited, which `git status` does not show. */
  async hiddenChanges(paths?: readonly string[]): Promise<string[]> {
    const hidden = await this.hiddenFiles(paths);
    const present = hidden
      .map(({ path }) => path)
      .filter((path) => isFile(join(this.runner.settings.cwd, path)));
    const blobs = new Map<string, string | undefined>();
    for (const batch of inBatches(present)) {
      const ids = (await this.git(['hash-object', '--', ...batch])).split(/\r?\n/);
      batch.forEach((path, at) => blobs.set(path, ids[at]));
    }
    return hidden.filter(({ path, blob }) => blobs.get(path) !== blob).map(({ path }) => path);
  }

  /** Those of the paths that differ from the last commit. `andMissing` adds what a sparse checkout leaves out. */
  async changedAmong(paths: readonly string[], andMissing: boolean = false): Promise<string[]> {
    if (paths.length === 0) return [];
    const [shown, hidden] = await Promise.all([
      this.changes(paths.filter((path) => path.startsWith('../'))),
      this.hiddenChanges(andMissing ? undefined : paths),
    ]);
    const changed = new Set(shown);
    return [...new Set([...paths.filter((path) => changed.has(path)), ...hidden])];
  }

  async isSparse(): Promise<boolean> {
    return (await this.ask(['config', '--bool', 'core.sparseCheckout'])).stdout === 'true';
  }

  /** Commits just these paths, with the user's identity and hooks. Whatever else is staged stays so. */
  async commit(intent: CommitIntent, message: string, runner: Runner): Promise<string> {
    const { paths, subject } = intent;
    const before = await this.head();
    const present = paths.filter(
      (path) => statsOf(join(this.runner.settings.cwd, path))?.isDirectory() === false,
    );
    let outcome: CommandResult | Error;
    try {
      // Unlike git add, this takes a new file outside the folders of a sparse checkout too.
      for (const batch of inBatches(present))
        await this.git(['update-index', '--add', '--replace', '--', ...batch]);
      const args = ['commit', '--only', '--quiet', '--message', message];
      outcome = await this.withPaths(paths, (own) =>
        whenUnlocked(() => runner.run('git', [...args, ...own], { keepTerminal: true })),
      );
    } catch (error) {
      outcome = error as Error;
    }

    // The history decides: a commit that was made stands, even if git was ended just after.
    const made = await this.commitWith(subject, before);
    if (made) return made;
    if (!(outcome instanceof Error) && outcome.ok) return this.head();
    await this.unstage(paths);
    if (outcome instanceof Error) throw outcome;
    throw new IntegrateError(
      'commit-refused',
      `git commit failed, or a hook refused it:\n${errorExcerpt(outcome.output)}`,
      'Mend what it names, or pass --no-commit and commit by hand.',
    );
  }
}
