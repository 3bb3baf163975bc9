import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isFile } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import { Git, inBatches, MAX_PATHS_PER_CALL, splitOnNul } from './git.js';

const OPERATION_MARKERS = {
  merge: 'MERGE_HEAD',
  rebase: 'rebase-merge',
  am: 'rebase-apply',
  'cherry-pick': 'CHERRY_PICK_HEAD',
  revert: 'REVERT_HEAD',
};

/** A file that the user has told git not to look at. */
export interface HiddenFile {
  path: string;
  blob: string;
  /** True for skip-worktree, false for assume-unchanged. */
  isSkipped: boolean;
}

/** Reads the git repository around a workspace, and never changes it. Paths are relative to the workspace. */
export class Repository {
  readonly gitDirectory: string;
  /** The workspace's path in the repository. */
  readonly prefix: string;

  private constructor(readonly git: Git) {
    this.gitDirectory = git.directory;
    this.prefix = git.prefix;
  }

  static async open(runner: Runner): Promise<Repository> {
    return new Repository(await Git.open(runner));
  }

  with(runner: Runner): Repository {
    return new Repository(new Git(runner, this.gitDirectory, this.prefix));
  }

  head(): Promise<string> {
    return this.git.run(['rev-parse', 'HEAD']);
  }

  /** A file as a checkout of the last commit would have it. */
  async committed(path: string): Promise<string | undefined> {
    return (await this.checkedOut(`HEAD:./${path}`, path))?.toString();
  }

  /** The id of a file's content in the last commit. */
  async blobOf(path: string): Promise<string | undefined> {
    const { ok, stdout } = await this.git.tryRun([
      'rev-parse',
      '--verify',
      '--quiet',
      `HEAD:./${path}`,
    ]);
    return ok ? stdout : undefined;
  }

  /** A blob as git would write it to `path`, through its filters. Undefined if this clone does not have it. */
  async checkedOut(blob: string, path: string): Promise<Buffer | undefined> {
    const args = ['cat-file', '--filters', `--path=${posix.join(this.prefix, path)}`, blob];
    const { ok, stdout } = await this.git.tryRun(args, { raw: true });
    return ok ? Buffer.from(stdout, 'latin1') : undefined;
  }

  /** The files that differ between two commits or trees. */
  async differences(from: string, to: string): Promise<string[]> {
    const { stdout } = await this.git.tryRun(['diff-tree', '-r', '-z', '--name-only', from, to]);
    return splitOnNul(stdout).map((path) => this.git.workspacePath(path));
  }

  /** Every path in the working tree, from the top of the repository. */
  async listWorkingTree(): Promise<{ files: string[]; ignored: string[] }> {
    const list = async (...flags: string[]): Promise<string[]> =>
      splitOnNul(
        await this.git.run([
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

  /** The workspace's files, tracked or not, without the ignored ones. */
  async files(): Promise<string[]> {
    return splitOnNul(
      await this.git.run(['ls-files', '-z', '--cached', '--others', '--exclude-standard']),
    );
  }

  async hasIdentity(): Promise<boolean> {
    const roles = ['GIT_AUTHOR_IDENT', 'GIT_COMMITTER_IDENT'];
    const answers = await Promise.all(roles.map((role) => this.git.tryRun(['var', role])));
    return answers.every(({ ok }) => ok);
  }

  unfinishedOperation(): string | undefined {
    return Object.entries(OPERATION_MARKERS).find(([, mark]) =>
      existsSync(join(this.gitDirectory, mark)),
    )?.[0];
  }

  /** Staged, unstaged and untracked files in the workspace, and among `others` above it. */
  async changes(others: readonly string[] = []): Promise<string[]> {
    const flags = ['--porcelain', '-z', '--untracked-files=all', '--no-renames'];
    const status = await this.git.run(['status', ...flags, '--', '.', ...others], {
      env: { GIT_OPTIONAL_LOCKS: '0' },
    });
    return [...new Set(splitOnNul(status).map((entry) => this.git.workspacePath(entry.slice(3))))];
  }

  diff(path: string): Promise<string> {
    return this.git.run(['diff', '--no-ext-diff', '--no-color', '--unified=8', 'HEAD', '--', path]);
  }

  /** Ignored files, and ignored folders as a whole. */
  async ignored(): Promise<string[]> {
    const listing = await this.git.run([
      'ls-files',
      '-z',
      '--others',
      '--ignored',
      '--exclude-standard',
      '--directory',
    ]);
    return splitOnNul(listing).map((path) => path.replace(/\/$/, ''));
  }

  async ignoredAmong(paths: readonly string[]): Promise<string[]> {
    // Git exits with 1 if none is ignored.
    const { stdout } = await this.git.tryRun(['check-ignore', '-z', '--stdin'], {
      input: paths.join('\0'),
    });
    return splitOnNul(stdout);
  }

  /** The files marked skip-worktree or assume-unchanged, among these or in the whole workspace. */
  async hiddenFiles(paths?: readonly string[]): Promise<HiddenFile[]> {
    if (paths?.length === 0) return [];
    const isFew = paths !== undefined && paths.length <= MAX_PATHS_PER_CALL;
    const places = isFew ? paths : ['.', ...(paths ?? []).filter((path) => path.startsWith('../'))];
    const listing = await this.git.run([
      '--literal-pathspecs',
      'ls-files',
      '-z',
      '-v',
      '--stage',
      '--',
      ...places,
    ]);
    const wanted = paths && new Set(paths);
    return splitOnNul(listing).flatMap((entry) => {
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
      .filter((path) => isFile(join(this.git.cwd, path)));
    const blobs = new Map<string, string | undefined>();
    for (const batch of inBatches(present)) {
      const ids = (await this.git.run(['hash-object', '--', ...batch])).split(/\r?\n/);
      batch.forEach((path, at) => blobs.set(path, ids[at]));
    }
    return hidden.filter(({ path, blob }) => blobs.get(path) !== blob).map(({ path }) => path);
  }

  /** Those of the paths that differ from the last commit. `includesSparse` adds what a sparse checkout leaves out. */
  async changedAmong(paths: readonly string[], includesSparse: boolean = false): Promise<string[]> {
    if (paths.length === 0) return [];
    const [shown, hidden] = await Promise.all([
      this.changes(paths.filter((path) => path.startsWith('../'))),
      this.hiddenChanges(includesSparse ? undefined : paths),
    ]);
    const changed = new Set(shown);
    return [...new Set([...paths.filter((path) => changed.has(path)), ...hidden])];
  }

  async isSparse(): Promise<boolean> {
    return (await this.git.tryRun(['config', '--bool', 'core.sparseCheckout'])).stdout === 'true';
  }
}
