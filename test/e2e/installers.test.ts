import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, inject, test } from 'vitest';
import { App, library, majors, named, outcomes } from '../support/app.js';
import { inTerminal } from '../support/terminal.js';

const MEMORY = '.integrate/common-integrations-edge-cases.md';
const isMatrix = inject('mode') === 'matrix';

/** The prompt library is one that the app has through this package. */
const asking = () =>
  library('asking', {
    ngAdd: `
      fs.writeFileSync('half-done.txt', '');
      const { select, password } = await import('@clack/prompts');
      const options = ['north', 'south'].map((value) => ({ value }));
      const region = await select({ message: 'Which region?', options });
      const token = await password({ message: 'Deploy token' });
      tree.create('region.txt', region + ' ' + token.length);`,
  });

/** Back to the first commit, with only the team's memory kept. */
function keepOnlyMemory(app) {
  const memory = app.read(MEMORY);
  app.git('revert', '--no-edit', 'HEAD');
  app.commit({ [MEMORY]: memory });
}

describe.each(majors(22))('on Angular %i', (major) => {
  test('an unknown question ends in exit 3; --answer settles it, and team memory the next time', async () => {
    const [app, tarball] = [App.withTool(major), asking()];
    const before = app.state();
    const unanswered = await app.add([tarball, '--no-proof']);
    expect([unanswered.exitCode, outcomes(unanswered.result)]).toEqual([
      3,
      ['asking needs-input none'],
    ]);
    expect(unanswered.result.libraries[0].error).toMatchObject({
      message: expect.stringMatching(/"Which region\?".*north, south/),
      hint: expect.stringContaining(
        `fam-integrate add ${tarball} --yes --answer 'Which region=REPLY'`,
      ),
    });
    expect(app.state()).toEqual(before);

    const token = ['--answer', 'deploy=tok-93b1f07c'];
    const answered = await app.add([tarball, '--no-proof', '--answer', 'region=south', ...token]);
    expect(outcomes(answered.result), answered.stderr).toEqual(['asking integrated builds']);
    expect(answered.result.warnings.join()).toContain('Known failure: asking 1.0.0');
    expect(app.git('show', 'HEAD:region.txt')).toBe('south 12');
    expect(app.git('show', `HEAD:${MEMORY}`)).toMatch(/a rollback[^]*Reply: south[^]*not kept/);
    expect(app.read(MEMORY)).not.toMatch(/tok-93b1f07c|library-/);

    keepOnlyMemory(app);
    const memory = app.read(MEMORY);
    const remembered = await app.add([tarball, '--no-proof', ...token]);
    expect(app.read('region.txt'), remembered.stderr).toBe('south 12');
    expect(app.read(MEMORY)).toBe(memory);
    expect(app.read(remembered.result.libraries[0].reference)).toContain('> Fix: Reply: south');
  });

  test.runIf(isMatrix)('a person gets the terminal for what nothing answers', async () => {
    const app = App.withTool(major);
    const needy = library('needy', {
      schema: {
        required: ['plan'],
        properties: { plan: { type: 'string', enum: ['free', 'paid'], 'x-prompt': 'Which plan?' } },
      },
      ngAdd: `tree.create('plan.txt', options.plan)`,
    });
    const run = inTerminal(app, [
      app.bin,
      'add',
      asking(),
      needy,
      '--offline',
      '--yes',
      '--answer',
      'token=abc',
    ]);
    await run.answer('Which plan?', 'j\r');
    await run.answer('north', 'j');
    await run.answer('● south', '\r');
    const { exitCode, screen } = await run.ended;
    expect(exitCode, screen).toBe(0);
    expect(screen).toMatch(
      /npx fam-integrate add .*--answer 'Which region\?=south' --answer 'Deploy token=REPLY'.*=paid' --offline --yes/s,
    );
    expect([app.read('region.txt'), app.read('plan.txt')]).toEqual(['south 3', 'paid']);
    expect(app.read(MEMORY)).toMatch(/Reply: south[^]*Reply: paid/);
  });

  test('a secret reaches no commit, bundle or log, and drift is named', async () => {
    const app = App.withTool(major);
    const secret = 'sk-live-7d41c09be2';
    app.commit({ '.gitignore': `${app.read('.gitignore')}.env\npublic/generated\n` });
    app.write({ '.env': `PAYMENT_API_KEY=${secret}\r\n` });
    const before = app.state();
    const key = `const key = fs.readFileSync('.env', 'utf8').trim().split('=')[1]; console.log('using ' + key);`;
    const drifted = library('ngx-markdown', {
      manifest: { version: '22.0.0', types: 'index.d.ts' },
      files: {
        'index.d.ts':
          'export declare class MarkdownComponent {}\nexport declare function withMarkdown(): void;',
      },
    });

    const { result, all } = await app.add([
      library('commits', {
        ngAdd: `${key} tree.create('src/environments/environment.ts', 'export const key = "' + key + '";')`,
      }),
      library('bundles', {
        ngAdd: `${key} tree.create('public/generated/settings.json', JSON.stringify({ key }))`,
      }),
      drifted,
      '--no-proof',
    ]);
    expect(result.libraries.map(({ error }) => [error?.code, error?.message])).toEqual([
      [
        'secret-leak',
        expect.stringContaining('PAYMENT_API_KEY is in src/environments/environment.ts'),
      ],
      ['secret-leak', expect.stringContaining('PAYMENT_API_KEY is in the browser bundle')],
      ['drift', expect.stringContaining('no longer exports provideMarkdown')],
    ]);
    expect(app.state()).toEqual(before);
    expect(all).not.toContain(secret);
    expect(app.read(named(result, 'commits').error.log)).toContain('using [hidden]');
    const holders = await execa('grep', ['-rlF', '--exclude-dir=node_modules', secret, '.'], {
      cwd: app.root,
    });
    expect(holders.stdout).toBe('./.env');
  });

  test.runIf(isMatrix)("a schematic's own .env is ignored, and named in the example", async () => {
    const app = App.withTool(major);
    const writer = library('writer', {
      schema: {
        required: ['clientSecret', 'tenantId'],
        properties: { clientSecret: { type: 'string' }, tenantId: { type: 'string' } },
      },
      ngAdd: `tree.create('.env', 'CLIENT_SECRET=' + options.clientSecret); tree.create('tenant.txt', options.tenantId)`,
    });
    const { result, all } = await app.add([
      writer,
      '--no-proof',
      '--set',
      'writer.clientSecret=s3cr3t-value',
    ]);
    expect(outcomes(result), all).toEqual(['writer integrated builds']);
    expect(all + app.git('log', '--patch')).not.toContain('s3cr3t-value');
    expect(existsSync(join(app.root, '.env'))).toBe(true);
    expect([app.git('status', '--porcelain'), app.read('.env.example')]).toEqual([
      '',
      'CLIENT_SECRET=\n',
    ]);
    expect(app.read('tenant.txt')).toBe('YOUR_TENANT_ID');
    expect(result.openActions[0].what).toContain('Replace YOUR_TENANT_ID');
  });

  test.runIf(isMatrix)(
    'a repair that the team needed once comes before the first build',
    async () => {
      const app = App.withTool(major);
      const tarball = library('leaning', {
        manifest: {
          type: 'module',
          main: 'index.js',
          peerDependencies: { mitt: '^3' },
          peerDependenciesMeta: { mitt: { optional: true } },
        },
        // The plan installs what the main entry imports, so only a build can show this need.
        files: {
          'index.js': 'export default 1;',
          'events.js': "import mitt from 'mitt'; globalThis.events = mitt();",
        },
        ngAdd: `edit('src/main.ts', (text) => "import 'leaning/events.js';" + text);`,
      });
      expect((await app.add([tarball])).result.libraries[0]).toMatchObject({
        status: 'integrated',
        builds: 2,
      });
      keepOnlyMemory(app);
      await execa('npm', ['prune', '--ignore-scripts'], { cwd: app.root, env: app.env });
      const [again] = (await app.add([tarball])).result.libraries;
      expect(again).toMatchObject({
        status: 'integrated',
        builds: 1,
        repairs: [expect.stringContaining('mitt')],
      });
    },
  );

  test.runIf(isMatrix)(
    'a failing budget rises only with consent, and only to the profile',
    async () => {
      const app = App.withTool(major);
      const heavy = (name, bytes) =>
        library(name, {
          ngAdd: `edit('src/main.ts', (text) => text + 'console.log("' + 'x'.repeat(${bytes}) + '");')`,
        });
      const add = async (...args) => (await app.add([...args, '--no-proof'])).result;

      app.commit({ 'PROJECT_MANIFEST.json': { budgetProfile: 'strict' } });
      expect((await add(heavy('big', 1e6), '--raise-budget')).libraries[0].error.hint).toContain(
        'larger budgetProfile than strict',
      );
      app.commit({ 'PROJECT_MANIFEST.json': { budgetProfile: 'balanced' } });
      expect((await add(heavy('big', 1e6))).libraries[0].error).toMatchObject({
        code: 'budget-exceeded',
        hint: expect.stringContaining('pass --raise-budget'),
      });
      expect(app.read('angular.json')).toContain('"maximumError": "1MB"');

      const result = await add(heavy('big', 1e6), heavy('huge', 4e6), '--raise-budget');
      expect(outcomes(result)).toEqual(['big integrated builds', 'huge rolled-back none']);
      expect(app.read('angular.json')).toContain('"maximumError": "4MB"');
      expect(result.bundle.after - result.bundle.before).toBeGreaterThan(990_000);
    },
  );
});
