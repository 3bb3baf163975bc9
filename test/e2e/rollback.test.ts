import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test, vi } from 'vitest';
import { App, library, majors, named, outcomes } from '../support/app.js';
import { read } from '../support/files.js';

const breaksBuild = () =>
  library('breaks-build', {
    manifest: { dependencies: { mitt: '3.0.1' } },
    ngAdd: `
      edit('src/main.ts', (text) => text + 'const broken: number = "text";');
      edit('package.json', (text) => text.replace('"rxjs"', '"@sindresorhus/is": "4.6.0", "rxjs"'));
      tree.create('src/deep/new/file.ts', '');
      tree.delete('README.md');
      fs.writeFileSync('.env', 'overwritten');
      fs.mkdirSync('tmp/junk', { recursive: true });
      fs.writeFileSync('tmp/junk/ignored.txt', '');`,
  });

describe.each(majors(22))('rollback on Angular %i', (major) => {
  test("undoes a broken build and a blank page, and leaves the user's work alone", async () => {
    const app = App.withTool(major);
    app.commit({ '.gitignore': `${app.read('.gitignore')}.env\n` });
    app.write({
      '.env': 'SECRET=1\r\n',
      'notes.txt': 'untracked',
      'src/app/app.css': '/* staged */',
    });
    app.git('add', 'src/app/app.css');
    app.write({ 'src/app/app.css': '/* staged, then edited */' });
    const before = app.state();

    const { exitCode, result, stderr } = await app.add([
      library('needs-it', { ngAdd: ';', manifest: { peerDependencies: { 'breaks-build': '^1' } } }),
      breaksBuild(),
      library('throws', {
        ngAdd: `edit('src/main.ts', (text) => text.replace('bootstrapApplication(', 'JSON.parse("boom");$&'))`,
      }),
      library('hides', {
        ngAdd: `edit('src/styles.css', (text) => text + 'body { display: none }')`,
      }),
      library('crashes', {
        ngAdd: `fs.writeFileSync('half.txt', ''); throw new Error('no module found')`,
      }),
      library('scribbles', { ngAdd: `fs.appendFileSync('notes.txt', 'scribble');` }),
      '--allow-dirty',
    ]);

    expect(outcomes(result)).toEqual([
      'breaks-build rolled-back none',
      'needs-it skipped none',
      'throws rolled-back none',
      'hides rolled-back none',
      'crashes rolled-back none',
      'scribbles rolled-back none',
    ]);
    expect(exitCode).toBe(1);
    expect(app.state()).toEqual(before);
    const { error } = named(result, 'breaks-build');
    expect(error).toMatchObject({
      code: 'build-failed',
      message: expect.stringContaining('TS2322'),
    });
    expect(app.read(error.log)).toContain('TS2322');
    expect(stderr).toContain(error.log);
    expect(named(result, 'throws').error.message).toMatch(
      /does not start[^]*"boom" is not valid JSON/,
    );
    expect(named(result, 'hides').error.message).toContain('The page is blank');
    expect(named(result, 'crashes').error.message).toContain('no module found');
    expect(named(result, 'scribbles').error.code).toBe('mixed-changes');
  });

  test.runIf(inject('mode') === 'matrix')(
    'goes on after a failure, counts only new errors, and claims only what was shown for each package',
    async () => {
      const app = App.withTool(major);
      const noise = `console.error(new Error('back end is down')); fetch('/api/user');\n`;
      app.commit({ 'src/main.ts': app.read('src/main.ts') + noise });
      const good = library('good', {
        schema: {
          properties: { size: { type: 'number', default: 1 }, project: { type: 'string' } },
        },
        ngAdd: `tree.create('src/good.json', JSON.stringify(options)); context.logger.error('half a job')`,
        manifest: {
          type: 'module',
          main: 'index.js',
          peerDependencies: { mitt: '^3' },
          peerDependenciesMeta: { mitt: { optional: true } },
        },
        files: {
          'index.js': `export { default } from 'mitt';`,
          'README.md': '# good\n\n## Setup\n\nGet an API key from the Good dashboard.',
        },
      });
      const plain = library('plain', {
        manifest: { type: 'module' },
        files: { 'index.js': `export * from 'node:fs';` },
      });
      const complains = library('complains', {
        ngAdd: `edit('src/main.ts', (text) => text + 'console.error("new trouble");')`,
      });

      const { exitCode, result, stderr } = await app.add([
        good,
        complains,
        plain,
        '--set',
        'good.size=3',
      ]);

      expect(outcomes(result)).toEqual([
        'good integrated loads',
        'complains rolled-back none',
        'plain integrated builds',
      ]);
      expect(exitCode).toBe(1);
      expect(app.subjects().slice(1)).toEqual(['chore: integrate good', 'chore: integrate plain']);
      expect(app.git('status', '--porcelain')).toBe('');
      expect(JSON.parse(app.read('src/good.json'))).toEqual({ size: 3, project: 'shop' });
      // The optional peer that it imports is installed before the first build.
      expect(named(result, 'good')).toMatchObject({ recipe: 'schematic', builds: 1 });
      expect(JSON.parse(app.read('package.json')).dependencies).toHaveProperty('mitt');
      expect(named(result, 'complains').error.message).toContain('new trouble');
      expect(named(result, 'complains').error.message).not.toContain('back end');
      expect(result.warnings.join()).toContain('half a job');
      // Unlike ng add, which takes a package without schematics out again.
      expect(named(result, 'plain').recipe).toBe('install-only');
      expect(JSON.parse(app.read('package.json')).dependencies).toHaveProperty('plain');
      expect(stderr).toMatch(/Still to do by hand[^]*\[ \] good: Its docs say: "Get an API key/);
      expect(app.read(named(result, 'good').reference)).not.toContain(inject('home'));
    },
  );

  test.skipIf(process.platform === 'win32')(
    'restores on Ctrl-C, and ends what it started',
    async () => {
      const app = App.withTool(major);
      const before = app.state();
      const pidFile = join(app.home, 'pid');
      const hangs = library('hangs', {
        ngAdd: `
        fs.appendFileSync('src/main.ts', '// half done');
        const script = 'process.on("SIGTERM", () => {}); setInterval(() => {}, 1000)';
        const child = require('node:child_process').spawn(process.execPath, ['-e', script], { stdio: 'ignore' });
        fs.writeFileSync(${JSON.stringify(pidFile)}, String(child.pid));
        await new Promise(() => {});`,
      });
      const running = app.start([
        app.bin,
        'add',
        hangs,
        library('next'),
        '--yes',
        '--offline',
        '--json',
      ]);
      await vi.waitUntil(() => existsSync(pidFile), { timeout: 300_000, interval: 200 });
      running.kill('SIGINT');
      const { exitCode, stdout } = await running;

      expect(exitCode).toBe(130);
      expect(outcomes(JSON.parse(stdout))).toEqual(['hangs rolled-back none', 'next skipped none']);
      expect(app.state()).toEqual(before);
      await vi.waitFor(
        () => expect(() => process.kill(Number(read(app.home, 'pid')), 0)).toThrow(),
        10_000,
      );
    },
  );

  test.runIf(inject('mode') === 'matrix')(
    'rolls back when a hook refuses, or breaks the app',
    async () => {
      const app = App.withTool(major);
      const hook = (script) => {
        app.write({ '.git/hooks/pre-commit': `#!/bin/sh\n${script}\n` });
        chmodSync(join(app.root, '.git/hooks/pre-commit'), 0o755);
      };
      const harmless = library('harmless', {
        ngAdd: `edit('src/main.ts', (text) => text + 'console.log(1);')`,
      });
      const before = app.state();

      hook('echo "no commits on Fridays"; exit 1');
      const refused = await app.add([harmless, '--no-proof']);
      expect(refused.result.libraries[0].error).toMatchObject({
        code: 'commit-refused',
        message: expect.stringContaining('Fridays'),
      });
      expect(app.state()).toEqual(before);

      hook('grep -q oops src/main.ts || echo "oops(" >> src/main.ts');
      const broken = await app.add([harmless, '--no-proof']);
      expect([broken.exitCode, broken.result.libraries[0].error.code]).toEqual([
        1,
        'commit-differs',
      ]);
      expect(app.state()).toEqual(before);
    },
  );

  test.runIf(inject('mode') === 'matrix')(
    'refuses an app that does not build or start to begin with',
    async () => {
      const app = App.withTool(major);
      const main = app.read('src/main.ts');
      for (const [line, code] of [
        ['oops(', 'baseline-build-failed'],
        ['JSON.parse("boom");', 'baseline-start-failed'],
      ]) {
        app.commit({ 'src/main.ts': main.replace('bootstrapApplication(', `${line}$&`) });
        const before = app.state();
        const { exitCode, result } = await app.add([library('unused')]);
        expect([exitCode, result.error.code]).toEqual([2, code]);
        expect(app.state()).toEqual(before);
      }
    },
  );
});
