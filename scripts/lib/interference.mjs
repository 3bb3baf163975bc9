// One seeded run of `fam-integrate add` that a user's edit or a kill interferes with, and its verdict.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import fc from 'fast-check';
import { commitFirst, copyApp, environmentFor, nodeFor, templateApp } from './apps.mjs';
import { CHECKOUT, run } from './commands.mjs';
import * as tiny from './tiny-workspace.mjs';

const BIN = join(CHECKOUT, 'dist/src/cli/bin.js');
const OWN_FOLDER = '.git/fam-integrate';
const ANGULAR = 22;
const MAX_TRIES = 3;
const { CONFIG } = tiny;
const SCHEMATIC = `
  const append = (path, text) => tree.overwrite(path, tree.readText(path) + text);
  append('src/styles.css', '.acme { color: red; }\\n');
  tree.create('src/acme/acme.ts', 'export const acme = 1;\\n');
  require('node:fs').appendFileSync('.env', 'ACME_MODE=on\\n');
  await new Promise((resolve) => setTimeout(resolve, 300));`;

const scenarios = fc.record({
  action: fc.constantFrom(
    'save',
    'save',
    'new file',
    'stale save',
    'git add',
    'kill',
    'save, kill',
  ),
  file: fc.constantFrom(
    CONFIG,
    CONFIG,
    'src/styles.css',
    'package.json',
    'src/main.ts',
    'README.md',
    '.env',
  ),
  savesByRename: fc.boolean(),
  hasSchematic: fc.boolean(),
  breaksBuild: fc.constantFrom(false, false, false, true),
  killsGit: fc.boolean(),
  // Half of the moments are spread over time, and half over the run's changes, which are short.
  isByTime: fc.boolean(),
  permille: fc.nat(999),
});

export const scenarioOf = (seed) => fc.sample(scenarios, { seed, numRuns: 1, unbiased: true })[0];

function realWorkspace(home) {
  const root = join(home, 'shop');
  copyApp(templateApp(ANGULAR), root);
  const plugin = `${tiny.recorderSource(tiny.buildLog(home))}
    module.exports = Object.assign(() => ({ postcssPlugin: 'record', Once: () => void record() }), { postcss: true });`;
  tiny.writeFiles(home, { 'plugin.cjs': plugin });
  tiny.writeFiles(root, {
    '.postcssrc.json': { plugins: { [join(home, 'plugin.cjs')]: {} } },
    'src/styles.css': 'body {\n  margin: 0;\n}\n',
  });
  fs.appendFileSync(join(root, '.gitignore'), '.env\n');
  commitFirst(root);
  return root;
}

function start(node, root, args) {
  const child = spawn(node, [BIN, ...args, '--offline', '--json'], {
    cwd: root,
    env: { ...environmentFor(ANGULAR, node), FAM_INTEGRATE_HOME: join(root, '../fam-home') },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  const ended = new Promise((resolve) =>
    child.on('close', (code, signal) => resolve({ ...output, code, signal })),
  );
  return { child, ended };
}

const textOf = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');

/** What the user does. Returns the file and its text, where that is one that only they have. */
function interfere(root, { action, file, savesByRename }, mark, opened) {
  if (action === 'kill') return undefined;
  const path = action === 'new file' ? 'src/app/mine.ts' : file;
  const base = action === 'stale save' ? opened : textOf(join(root, path));
  const line = { '.env': `MY_API_KEY=${mark}\n`, 'src/styles.css': `/* ${mark} */\n` }[path];
  const edited =
    path === 'package.json'
      ? base.replace('{', `{\n  "mine": "${mark}",`)
      : base + (line ?? `// ${mark}\n`);
  const text = action === 'stale save' && savesByRename ? base : edited;
  const draft = savesByRename ? join(root, `${path}.tmp`) : join(root, path);
  fs.writeFileSync(draft, text);
  if (savesByRename) fs.renameSync(draft, join(root, path));
  try {
    if (action === 'git add') run('git', ['add', '--all'], { cwd: root });
  } catch {
    // The run holds the index, or has just deleted a file. A user would see git's error.
  }
  return { path, text };
}

/** The moment as the number of journal entries before it, and the wait after the last of them. */
function momentOf({ isByTime, permille }, times) {
  const share = permille / 1000;
  const place = share * (times.length - 1);
  const at = isByTime
    ? times.findLastIndex((time) => time <= share * times.at(-1))
    : Math.floor(place);
  const wait = isByTime
    ? share * times.at(-1) - times[at]
    : (place - at) * (times[at + 1] - times[at]);
  return { at, wait };
}

function checkUsersBytes(root, saved, mark, output) {
  assert.match(textOf(join(root, '.env')), /^PORT=4000$/m, '.env has lost its earlier content');
  if (!saved) return 'no edit';
  const holds = (file) =>
    saved.text.includes(mark) ? textOf(file).includes(mark) : textOf(file) === saved.text;
  if (holds(join(root, saved.path))) return 'in place';
  if (!saved.text.includes(mark)) return 'no new bytes';
  const runs = join(root, OWN_FOLDER, 'runs');
  const isNamed = (path) =>
    path.includes('/undone') && (output.includes(path) || isNamed(dirname(path)));
  const copies = fs
    .readdirSync(runs, { recursive: true })
    .map((name) => join(runs, name))
    .filter((file) => fs.lstatSync(file).isFile() && holds(file) && isNamed(relative(root, file)));
  assert.ok(
    copies.length > 0,
    `the edit to ${saved.path} is neither in place nor in a copy that is named`,
  );
  return 'in a named copy';
}

function checkCommit(root, first, scenario, mark) {
  const git = (...args) => run('git', args, { cwd: root }).trim();
  assert.equal(git('rev-parse', 'HEAD^'), first, 'there is more than one commit');
  assert.ok(!scenario.breaksBuild, 'a library that breaks the build is committed');
  assert.ok(!git('show', 'HEAD').includes(mark), "the commit holds the user's edit");
  const setUp = [
    [CONFIG, 'provideAcme()'],
    ['package.json', 'acme-kit'],
    ['src/styles.css', '.acme'],
  ];
  for (const [path, text] of setUp)
    assert.ok(git('show', `HEAD:${path}`).includes(text), `the commit lacks the setup in ${path}`);

  const committed = git(
    'ls-tree',
    '-r',
    'HEAD',
    'src',
    'angular.json',
    'package.json',
    'package-lock.json',
  )
    .split('\n')
    .map((line) => line.split(/\s/).slice(2).reverse().join(' '));
  // Only a build from before the commit has proved it.
  const builds = textOf(tiny.buildLog(dirname(root)))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ head }) => head === first)
    .map(({ blobs }) => Object.entries(blobs).map((entry) => entry.join(' ')))
    .map((files) => files.filter((file) => !file.includes('__fam_playground__')));
  const listing = (files) => files.toSorted().join();
  assert.ok(
    builds.some((files) => listing(files) === listing(committed)),
    'no build read just what is committed',
  );
}

function checkLeftovers(root, saved) {
  const status = run('git', ['status', '--porcelain', '--untracked-files=all'], { cwd: root });
  const left = status.split('\n').filter((line) => line && line.slice(3) !== saved?.path);
  assert.deepEqual(left, [], 'the run has left changes');
  assert.ok(!fs.existsSync(join(root, OWN_FOLDER, 'journal.json')), 'the journal is still open');
}

/**
 * `kind` is `plain`, `browser` or `angular`, which is a real app with the browser. Without `times`,
 * nothing interferes, and the run's own times are returned for those that follow.
 */
async function runOnce(scenario, { kind = 'plain', browser, times }) {
  const home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'fam-interference-')));
  const root = kind === 'angular' ? realWorkspace(home) : tiny.tinyWorkspace(home);
  tiny.writeFiles(root, { '.env': 'PORT=4000\n' });
  const rules = {
    kind: 'css-rules',
    file: 'src/styles.css',
    comment: 'Acme',
    css: '.acme { color: red; }',
  };
  const steps = [
    tiny.PROVIDER,
    scenario.hasSchematic ? { kind: 'schematic', collection: 'acme-kit' } : rules,
    ...(scenario.breaksBuild ? [{ kind: 'provider', code: `${tiny.BREAKS_BUILD}()` }] : []),
  ];
  const { tarball, recipe } = tiny.acmeKit(home, steps, SCHEMATIC);
  const head = () => run('git', ['rev-parse', 'HEAD'], { cwd: root }).trim();
  const [first, opened, mark] = [
    head(),
    textOf(join(root, scenario.file)),
    'typed-by-the-user-4471',
  ];
  fs.mkdirSync(join(root, OWN_FOLDER));

  const node = kind === 'angular' ? nodeFor(ANGULAR) : process.execPath;
  const flags = kind === 'plain' ? ['--no-proof'] : ['--browser', browser];
  const { child, ended } = start(node, root, [
    'add',
    tarball,
    '--recipe',
    recipe,
    '--yes',
    '--no-tests',
    ...flags,
  ]);
  const moment = times && momentOf(scenario, times);
  const seen = [];
  let saved, timer, hasActed;
  const act = () => {
    if (hasActed || child.exitCode !== null) return;
    hasActed = true;
    saved = interfere(root, scenario, mark, opened);
    if (scenario.action.endsWith('kill'))
      process.kill(scenario.killsGit ? -child.pid : child.pid, 'SIGKILL');
  };
  let inode;
  const watcher = fs.watch(join(root, OWN_FOLDER), () => {
    const now = fs.statSync(join(root, OWN_FOLDER, 'journal.json'), { throwIfNoEntry: false })?.ino;
    if (now === inode) return;
    inode = now;
    const at = seen.push(performance.now()) - 1;
    if (at === moment?.at) timer = setTimeout(act, moment.wait);
    // This run is faster than the one that was timed.
    if (at > moment?.at || (moment && now === undefined)) act();
  });
  const outcome = await ended;
  watcher.close();
  clearTimeout(timer);

  let output = outcome.stdout + outcome.stderr;
  try {
    if (outcome.signal) {
      const recovery = await start(node, root, ['recover']).ended;
      output += recovery.stdout + recovery.stderr;
      assert.equal(recovery.code, 0, 'recover fails');
    }
    const isCommitted = head() !== first;
    const [library] = outcome.signal ? [] : JSON.parse(outcome.stdout).libraries;
    if (!outcome.signal)
      assert.equal(isCommitted, library?.commit !== undefined, 'the result misreports the commit');
    if (!times) assert.equal(isCommitted, !scenario.breaksBuild, 'an undisturbed run ends wrongly');
    if (isCommitted) checkCommit(root, first, scenario, mark);
    const bytes = checkUsersBytes(root, saved, mark, output);
    checkLeftovers(root, saved);
    fs.rmSync(home, { recursive: true });
    const end = isCommitted
      ? 'committed'
      : outcome.signal
        ? 'recovered'
        : library?.status === 'rolled-back'
          ? 'rolled back'
          : 'refused';
    return {
      end,
      bytes,
      hasActed,
      code: library?.error?.code,
      times: seen.map((time) => time - seen[0]),
    };
  } catch (error) {
    fs.writeFileSync(join(home, 'output.txt'), output);
    throw new Error(`${error.message}\n${JSON.stringify(scenario)}\nKept in ${home}`, {
      cause: error,
    });
  }
}

/** Repeats a run that ended before the user could act, which a busy machine can cause. */
export async function interferedRun(scenario, options = {}) {
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const outcome = await runOnce(scenario, options);
    if (outcome.hasActed || !options.times) return outcome;
  }
  throw new Error(`Each run ended before the user acted.\n${JSON.stringify(scenario)}`);
}
