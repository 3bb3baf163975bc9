import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import type { CommandOptions, CommandResult, Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { ownFolder } from './run-folder.js';

const UNFINISHED = {
  merge: 'MERGE_HEAD',
  rebase: 'rebase-merge',
  am: 'rebase-apply',
  'cherry-pick': 'CHERRY_PICK_HEAD',
  revert: 'REVERT_HEAD',
};

function fields(output: string): string[] {
  return output.split('\0').filter((field) => field !== '');
}

/** The git repository around a workspace. Paths are relative to the workspace. */
export class Repository {
  private constructor(
    private readonly runner: Runner,
    readonly gitDirectory: string,
    private readonly prefix: string,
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
    throw new IntegrateError(
      'not-a-repository',
      `Each library gets a commit of its own, but git finds no usable repository here:\n${errorExcerpt(output, 3)}`,
      'Make one with: git init && git add -A && git commit -m "initial commit"',
    );
  }

  with(runner: Runner): Repository {
    return new Repository(runner.uninterruptible(), this.gitDirectory, this.prefix);
  }

  private ask(args: string[], options?: CommandOptions): Promise<CommandResult> {
    return this.runner.run('git', args, { quiet: true, ...options });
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

  /** A file as the last commit has it. */
  async committed(path: string): Promise<string | undefined> {
    const { ok, stdout } = await this.ask(['show', `HEAD:./${path}`]);
    return ok ? stdout : undefined;
  }

  /** The id of a file's content in the last commit. */
  async blobOf(path: string): Promise<string | undefined> {
    const { ok, stdout } = await this.ask(['rev-parse', '--verify', '--quiet', `HEAD:./${path}`]);
    return ok ? stdout : undefined;
  }

  /** Undefined where this clone lacks it. */
  async blob(id: string): Promise<Buffer | undefined> {
    const { ok, stdout } = await this.ask(['cat-file', 'blob', id], { raw: true });
    return ok ? Buffer.from(stdout, 'latin1') : undefined;
  }

  async subjectsSince(commit: string): Promise<string[]> {
    return (await this.ask(['log', '--format=%s', `${commit}..HEAD`])).stdout.split('\n');
  }

  /** The files that differ between a commit and the last one. */
  async committedSince(commit: string): Promise<string[]> {
    const { stdout } = await this.ask(['diff-tree', '-r', '-z', '--name-only', commit, 'HEAD']);
    return fields(stdout).map((path) => this.fromTop(path));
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

  async unstage(paths: readonly string[]): Promise<void> {
    if (paths.length > 0)
      await this.withPaths(paths, (flags) => this.git(['reset', '--quiet', ...flags]));
  }

  /** In a file, not on stdin: if we were killed before writing there, git would take no paths for all. */
  private async withPaths<T>(
    paths: readonly string[],
    action: (flags: string[]) => Promise<T>,
  ): Promise<T> {
    const file = join(ownFolder(this.gitDirectory), `paths-${randomUUID()}`);
    try {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, paths.map((path) => `:(literal)${path}`).join('\0'));
      return await action([`--pathspec-from-file=${file}`, '--pathspec-file-nul']);
    } finally {
      rmSync(file, { force: true });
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

  /** Those of the paths that differ from the last commit, in git's eyes. */
  async changedAmong(paths: readonly string[]): Promise<string[]> {
    if (paths.length === 0) return [];
    const changed = new Set(await this.changes(paths.filter((path) => path.startsWith('../'))));
    return paths.filter((path) => changed.has(path));
  }

  /** Commits just these paths, with the user's identity and hooks. Whatever else is staged stays so. */
  async commit(paths: readonly string[], message: string, runner: Runner): Promise<string> {
    const before = await this.head();
    const changed = await this.changedAmong(paths);
    if (changed.length === 0) return before;

    const attempt = async (flags: string[]): Promise<CommandResult> => {
      const args = ['commit', '--only', '--quiet', ...flags];
      try {
        return await this.withPaths(changed, (own) =>
          runner.run('git', [...args, ...own], { keepTerminal: true }),
        );
      } finally {
        // After a refusal this unstages; after a hook's rewrite it brings the index up to date.
        await this.unstage(changed);
      }
    };
    await this.withPaths(changed, (flags) => this.git(['add', '--all', ...flags]));
    const outcome = await attempt(['--message', message]).catch((error: unknown) => error as Error);

    // HEAD decides: a commit that was made stands, even if git was ended just after.
    if ((await this.head()) === before) {
      if (outcome instanceof Error) throw outcome;
      throw new IntegrateError(
        'commit-refused',
        `git commit failed, or a hook refused it:\n${errorExcerpt(outcome.output)}`,
        'Mend what it names, or pass --no-commit and commit by hand.',
      );
    }
    const rewritten = await this.changedAmong(changed);
    // A hook that rewrote files without staging them. What it leaves a second time is reported.
    if (rewritten.length > 0) await attempt(['--amend', '--no-edit']).catch(() => undefined);
    return this.head();
  }
}
