import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { guardCommit } from '../../src/stages/guards/commit.js';
import { Repository } from '../../src/record/repository.js';
import { Runner } from '../../src/system/runner.js';
import { bareWorkspace, folder, git, read, write } from '../support/files.js';
import { begin, hook } from '../support/transaction.js';

const count = (root) => Number(git(root, 'rev-list', '--count', 'HEAD'));
/** A save of the user's while the hook runs for the first time. */
const savesOnce = (text) => `[ -e .git/once ] || { touch .git/once; printf '${text}' > a.txt; }`;

async function edited(root, path = 'a.txt') {
  const started = await begin(root);
  await started.transaction.edit(path, (text = '') => `${text}ours`);
  const { repository, transaction, workspace } = started;
  const guard = () => guardCommit({ run: { repository, options: {} }, transaction, workspace });
  return { ...started, guard };
}

test.each(['', 'git add a.txt'])(
  'leaves a save during a hook uncommitted and in place (%s)',
  async (staging) => {
    const root = bareWorkspace();
    hook(root, `${savesOnce('mine')}\n${staging}`);
    await (await edited(root)).commit(['a.txt']);
    expect([git(root, 'show', 'HEAD:a.txt'), read(root, 'a.txt'), count(root)]).toEqual([
      'ours',
      'mine',
      2,
    ]);
  },
);

test("makes no commit where a hook's rewrite and a save cannot be told apart", async () => {
  const [root, undone] = [bareWorkspace(), folder()];
  hook(root, `${savesOnce('mine')}\nprintf ' formatted' >> a.txt; git add a.txt`);
  const { commit, transaction } = await edited(root);
  await expect(commit(['a.txt'])).rejects.toMatchObject({ code: 'commit-differs' });
  transaction.restoreFiles(undone);
  expect([count(root), git(root, 'status', '--porcelain')]).toEqual([1, '']);
  expect(transaction.saved.get('a.txt').map((copy) => fs.readFileSync(copy, 'utf8'))).toContain(
    'mine formatted',
  );
});

test('has what a hook changed or added proved again, and undoes the commit if that fails', async () => {
  const root = bareWorkspace();
  hook(root, 'printf formatted > a.txt; printf 2 > version.txt; git add a.txt version.txt');
  const afterHooks = vi.fn().mockRejectedValue(new Error('broken'));
  await expect((await edited(root)).commit(['a.txt'], { afterHooks })).rejects.toThrow('broken');
  expect(afterHooks).toHaveBeenCalledWith(expect.any(String), ['a.txt', 'version.txt']);
  expect([count(root), git(root, 'diff', '--cached')]).toEqual([1, '']);
});

test("undoes a commit into which a hook has put the user's work", async () => {
  const root = write(bareWorkspace(), { 'mine.txt': 'mine' });
  hook(root, 'git add --all');
  await expect((await edited(root)).commit(['a.txt'])).rejects.toThrow('mine.txt');
  expect([count(root), git(root, 'status', '--porcelain')]).toEqual([1, '?? a.txt\n?? mine.txt']);
});

test("waits for an editor's index.lock", async () => {
  const root = bareWorkspace();
  const { commit } = await edited(root);
  write(root, { '.git/index.lock': '' });
  const before = () => void setTimeout(() => fs.rmSync(join(root, '.git/index.lock')), 500);
  await commit(['a.txt'], { before });
  expect([count(root), git(root, 'status', '--porcelain')]).toEqual([2, '']);
});

test("takes our changes out of the index after the user's git add, and leaves theirs", async () => {
  const root = write(bareWorkspace(), { 'mine.txt': '' });
  const { transaction } = await edited(root);
  git(root, 'add', '--all');
  await transaction.restoreIndex();
  transaction.restoreFiles(folder());
  expect(git(root, 'status', '--porcelain')).toBe('A  mine.txt');
});

test.each([
  ['--skip-worktree', 'a', 'not-committable'],
  ['--skip-worktree', 'local', 'not-committable'],
  ['--assume-unchanged', 'local', 'mixed-changes'],
])('refuses a file marked %s that holds "%s"', async (flag, text, code) => {
  const root = write(bareWorkspace({ 'a.txt': 'a' }), { 'a.txt': text });
  git(root, 'update-index', flag, 'a.txt');
  await expect((await edited(root)).guard()).rejects.toMatchObject({
    code,
    message: expect.stringContaining('a.txt'),
  });
});

test('commits a file marked assume-unchanged that has no local edit', async () => {
  const root = bareWorkspace({ 'a.txt': 'a ' });
  git(root, 'update-index', '--assume-unchanged', 'a.txt');
  const { guard, commit } = await edited(root);
  await guard();
  await commit(['a.txt']);
  expect(git(root, 'show', 'HEAD:a.txt')).toBe('a ours');
});

test('refuses a file in a submodule', async () => {
  const root = write(bareWorkspace(), { 'theme/a.css': '' });
  git(join(root, 'theme'), 'init', '--quiet');
  await expect((await edited(root, 'theme/a.css')).guard()).rejects.toThrow('theme is a submodule');
});

test('in a sparse checkout, commits a new file anywhere, and replaces none that is left out', async () => {
  const root = bareWorkspace({ 'docs/team.md': 'theirs' });
  git(root, 'sparse-checkout', 'set', '--cone', 'src');
  const { guard, commit } = await edited(root, 'docs/new.md');
  await guard();
  await commit(['docs/new.md']);
  expect(git(root, 'show', '--name-status', '--format=')).toBe('A\tdocs/new.md');
  expect(git(root, 'status', '--porcelain')).toBe('');
  await expect((await edited(root, 'docs/team.md')).guard()).rejects.toMatchObject({
    hint: 'Run: git sparse-checkout add docs',
  });
});

test('commits through a clean filter, and reads through a smudge filter, from a subfolder too', async () => {
  const root = bareWorkspace({ '.gitattributes': 'src/a.txt filter=name\n' });
  git(root, 'config', 'filter.name.clean', 'sed s/ours/NAME/');
  git(root, 'config', 'filter.name.smudge', 'sed s/NAME/ours/');
  const afterHooks = vi.fn();
  await (await edited(root, 'src/a.txt')).commit(['src/a.txt'], { afterHooks });
  const below = await Repository.open(new Runner({ cwd: join(root, 'src') }));
  expect([git(root, 'show', 'HEAD:src/a.txt'), await below.committed('a.txt')]).toEqual([
    'NAME',
    'ours',
  ]);
  expect(afterHooks).not.toHaveBeenCalled();
});

test("passes on git's advice for a repository that another user owns", async () => {
  const root = bareWorkspace();
  vi.stubEnv('GIT_TEST_ASSUME_DIFFERENT_OWNER', '1');
  vi.stubEnv('GIT_CONFIG_GLOBAL', join(root, 'none'));
  vi.stubEnv('GIT_CONFIG_NOSYSTEM', '1');
  const opening = Repository.open(new Runner({ cwd: root })).finally(() => vi.unstubAllEnvs());
  await expect(opening).rejects.toMatchObject({
    code: 'unsafe-repository',
    hint: expect.stringContaining(`safe.directory '${root}'`),
  });
});
