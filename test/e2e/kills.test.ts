import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, inject, onTestFinished, test } from 'vitest';
import { App, library, outcomes } from '../support/app.js';
import { SEEDED } from '../support/files.js';
import { privateRegistry } from '../support/private-registry.js';

const isMatrix = inject('mode') === 'matrix';
const BOUNDARIES = ['baseline', 'install', 'configure', 'build', 'prove', 'commit', 'final'];
const BROWSER_STAGES = ['baseline', 'prove', 'final'];
const KILLS = Number(process.env.KILLS ?? (isMatrix ? 12 : 2));

// Prints each stage as it starts, so that a moment can be named by its stage. A browser is started only where it matters.
const DRIVER = `
  import { integrate } from '@fam/integrate';
  const [library, dieAt, killedAt] = process.argv.slice(1);
  const proof = ${JSON.stringify(BROWSER_STAGES)}.includes(killedAt);
  const onEvent = ({ type, stage }) => {
    if (type !== 'stage-started') return;
    if (stage === dieAt) process.kill(process.pid, 'SIGKILL');
    console.log(stage);
  };
  await integrate({ libraries: [library], offline: true, allowDirty: true, proof, onEvent });`;

const busy = () =>
  library('busy', {
    manifest: { dependencies: { mitt: '3.0.1' } },
    ngAdd: `
      for (let count = 0; count < 20; count++) {
        fs.mkdirSync('src/made/' + count, { recursive: true });
        fs.writeFileSync('src/made/' + count + '/file.txt', 'made');
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      fs.appendFileSync('tmp/ignored.txt', 'scribble');
      edit('src/main.ts', (text) => text + 'console.log(1);');
      tree.delete('README.md');`,
  });

function workInProgress(app) {
  app.write({
    'notes.txt': 'untracked',
    'tmp/ignored.txt': 'ignored',
    'src/app/app.css': '/* staged */',
  });
  app.git('add', 'src/app/app.css');
  app.write({ 'src/app/app.css': '/* staged, then edited */' });
}

/** Every boundary, then seeded moments within the stages. About half of those also kill its child processes. */
function moments() {
  const random = fc.record({
    stage: fc.constantFrom(...BOUNDARIES.slice(0, -1), 'install', 'configure', 'commit', 'commit'),
    percent: fc.nat(100),
    wholeGroup: fc.boolean(),
  });
  const boundaries = isMatrix ? BOUNDARIES : ['configure', 'final'];
  return [
    ...boundaries.map((stage) => ({ stage })),
    ...fc.sample(random, { ...SEEDED, unbiased: true, numRuns: KILLS }),
  ];
}

test(
  'after a kill at a stage boundary or a seeded moment, the workspace is at its last good commit, byte for byte',
  { timeout: 3_600_000 },
  async () => {
    const app = App.withTool(22);
    const tarball = busy();
    const first = app.git('rev-parse', 'HEAD');
    workInProgress(app);
    const before = app.state();
    const withoutHead = ({ files, packages, status, staged }) => ({
      files: files.filter((file) => !file.includes('.llms.txt')),
      packages,
      status,
      staged,
    });
    const startOver = async () => {
      app.git('reset', '--quiet', '--hard', first);
      await app.run('npm', ['install', '--ignore-scripts', '--prefer-offline']);
      workInProgress(app);
    };
    const wholeRun = async (...flags) => {
      const { result, stderr } = await app.add([tarball, '--allow-dirty', ...flags]);
      expect(result.ok, stderr).toBe(true);
      const after = withoutHead(app.state());
      await startOver();
      return { after, lengths: { ...result.timings, ...result.libraries[0].timings } };
    };
    // The committed records say what the browser showed, so they differ without it.
    const [withBrowser, withoutBrowser] = [await wholeRun(), await wholeRun('--no-proof')];

    const tally = {};
    for (const moment of moments()) {
      const { stage, percent, wholeGroup } = moment;
      const { after, lengths } = BROWSER_STAGES.includes(stage) ? withBrowser : withoutBrowser;
      const running = app.start(
        [
          '--input-type=module',
          '--eval',
          DRIVER,
          tarball,
          percent === undefined ? stage : '',
          stage,
        ],
        { detached: true },
      );
      for await (const line of running.iterable()) {
        if (line !== stage) continue;
        await sleep((lengths[stage] * percent) / 100);
        process.kill(wholeGroup ? -running.pid : running.pid, 'SIGKILL');
        break;
      }
      expect((await running).signal, JSON.stringify(moment)).toBe('SIGKILL');

      const recovered = await app.fam(['recover']);
      const about = `${JSON.stringify(moment)}\n${recovered.stderr}`;
      const isCommitted = app.git('rev-parse', 'HEAD') !== first;
      expect(recovered.exitCode, about).toBe(0);
      expect(isCommitted ? withoutHead(app.state()) : app.state(), about).toEqual(
        isCommitted ? after : before,
      );
      const outcome = `${stage}: ${isCommitted ? 'committed' : recovered.result.recovered ? 'restored' : 'untouched'}`;
      tally[outcome] = (tally[outcome] ?? 0) + 1;
      if (isCommitted) await startOver();
    }
    if (process.env.KILLS) console.log(tally);
    expect(Object.keys(tally)).toEqual(
      expect.arrayContaining(['configure: restored', 'final: committed']),
    );
  },
);

test.runIf(isMatrix)('a second run is refused, and takes over once the first is dead', async () => {
  const app = App.withTool(22);
  const tarball = busy();
  workInProgress(app);
  const running = app.start(['--input-type=module', '--eval', DRIVER, tarball, '']);
  const lines = running.iterable();
  while ((await lines.next()).value !== 'build');
  running.kill('SIGSTOP');
  const second = await app.add([tarball, '--allow-dirty']);
  expect([second.exitCode, second.result.error.code]).toEqual([2, 'locked']);

  running.kill('SIGKILL');
  await running;
  expect((await app.verify()).result.error.code).toBe('needs-recovery');
  const { result } = await app.add([tarball, '--allow-dirty']);
  expect([result.recovered.library, ...outcomes(result)]).toEqual([
    'busy',
    'busy integrated builds',
  ]);
  expect(app.read('src/main.ts').match(/console\.log\(1\)/g)).toHaveLength(1);
});

test.runIf(isMatrix)('a registry that fails during the install leaves nothing', async () => {
  const app = App.withTool(22);
  const registry = await privateRegistry(
    { '@acme/part': {}, '@acme/whole': { dependencies: { '@acme/part': '1.0.0' } } },
    '@acme/part',
  );
  app.commit({ '.npmrc': `${registry.npmrc}fetch-retries=0\n` });
  const before = app.state();
  const { result } = await app.add(['@acme/whole']);
  expect([...outcomes(result), result.libraries[0].error.code]).toEqual([
    '@acme/whole rolled-back none',
    'install-failed',
  ]);
  expect(app.state()).toEqual(before);
});

test.runIf(isMatrix)('a disk that fills up loses nothing', async ({ skip }) => {
  const app = App.withTool(22);
  const disk = join(app.home, 'disk');
  mkdirSync(disk);
  const { failed } = await execa('mount', ['-t', 'tmpfs', '-o', 'size=900m', 'tmpfs', disk], {
    reject: false,
  });
  skip(failed, 'A small disk cannot be mounted here.');
  onTestFinished(() => execa('umount', [disk]));
  await execa('cp', ['-a', app.root, disk]);
  app.root = join(disk, 'shop');
  workInProgress(app);
  const before = app.state();
  const filler = join(disk, 'filler');
  const fills = library('fills', {
    ngAdd: `
      fs.appendFileSync('src/main.ts', 'console.log(1);');
      try { for (;;) fs.appendFileSync(${JSON.stringify(filler)}, Buffer.alloc(1 << 20)); } catch {}
      edit('angular.json', (text) => text + ' '.repeat(1 << 16));`,
  });

  const { exitCode, stderr } = await app.add([fills, '--allow-dirty']);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining('Free some disk space')]);
  rmSync(filler);
  expect((await app.fam(['recover'])).exitCode).toBe(0);
  expect(app.state()).toEqual(before);
});
