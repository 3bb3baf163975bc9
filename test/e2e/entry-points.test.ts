import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { ngScript } from '../../scripts/lib/apps.mjs';
import { App, library, majors, outcomes } from '../support/app.js';
import { inTerminal } from '../support/terminal.js';

const settable = () =>
  library('settable', {
    ngAdd: ';',
    schema: { properties: { a: { type: 'string' }, b: { type: 'boolean' } } },
  });

describe.each(majors(22))('the entry points, on Angular %i', (major) => {
  test("reads the words and flags that ng add's first run drops, swallows or leaves untyped", async () => {
    const app = App.fresh(major);
    const flags = [
      '--set',
      'settable.a=1',
      '--set',
      'settable.b=true',
      '--allow-dirty=false',
      '--plan',
    ];
    const words = [
      '--skip-confirmation',
      '--offline',
      `${settable()},${library('second')}`,
      library('third'),
    ];
    const { exitCode, result, all } = await app.ng(['add', inject('tarball'), ...words, ...flags]);

    expect(exitCode, all).toBe(0);
    expect(outcomes(result)).toEqual([
      'settable planned none',
      'second planned none',
      'third planned none',
    ]);
    expect(result.libraries[0].options).toEqual([
      { name: 'a', value: '1' },
      { name: 'b', value: true },
    ]);
    expect(app.git('status', '--porcelain')).toBe(' M package-lock.json\n M package.json');
    expect(app.subjects()).toEqual([]);
  });

  test('gives the same plan from every entry point, and changes nothing', async () => {
    const app = App.withTool(major);
    const before = app.state();
    const script = `
      import { plan } from '@fam/integrate';
      console.log(JSON.stringify(await plan({ libraries: ['tailwind'], offline: true })));`;
    const byCommand = await app.add(['tailwind', '--plan']);
    const results = [
      (await app.ng(['add', '@fam/integrate', 'tailwind', '--offline', '--dry-run'])).result,
      (
        await app.ng([
          'g',
          '@fam/integrate:add',
          'tailwind',
          '--offline',
          '--no-proof',
          '--dry-run',
        ])
      ).result,
      JSON.parse((await app.start(['--input-type=module', '--eval', script])).stdout),
    ];
    expect(outcomes(byCommand.result)).toEqual(['tailwind planned none']);
    for (const result of results) {
      expect(result).toMatchObject({ ok: true, libraries: byCommand.result.libraries });
    }

    const unconfirmed = await app.ng(['add', '@fam/integrate', 'tailwind', '--offline']);
    expect([unconfirmed.exitCode, unconfirmed.result.error.code]).toEqual([
      2,
      'confirmation-required',
    ]);
    expect(unconfirmed.stdout).toContain('Plan for shop');
    expect(app.state()).toEqual(before);
  });

  test('refuses a package whose peers do not fit, where ng add would go on', async () => {
    const app = App.withTool(major);
    const old = library('old', { manifest: { peerDependencies: { '@angular/core': '^15' } } });
    const { exitCode, stderr } = await app.ng([
      'add',
      '@fam/integrate',
      old,
      '--skip-confirmation',
      '--offline',
    ]);
    expect(exitCode).toBe(2);
    expect(stderr).toContain(`does not fit Angular ${major}: it needs @angular/core ^15`);
  });

  test('fails with an error when its engine cannot load', async () => {
    const app = App.withTool(major);
    rmSync(join(app.root, 'node_modules/@fam/integrate/dist/src/cli/schematic.js'));
    const { exitCode, stderr } = await app.ng([
      'add',
      '@fam/integrate',
      'tailwind',
      '--skip-confirmation',
      '--offline',
    ]);
    expect(exitCode).not.toBe(0);
    expect(stderr).toContain('schematic.js');
  });

  test('offers a picker in a terminal, and takes no for an answer', async () => {
    const app = App.withTool(major);
    const before = app.state();
    const terminal = inTerminal(app, [app.bin, 'add', '--offline']);
    await terminal.answer('Which libraries?', 'tailwind\t\r');
    await terminal.answer('Go ahead?', 'n');
    const { exitCode, screen } = await terminal.ended;
    expect(screen).toMatch(/1\. tailwind[^]*Nothing was changed/);
    expect(exitCode).toBe(2);
    expect(app.state()).toEqual(before);
  });

  test.runIf(inject('mode') === 'matrix')(
    'restores after Ctrl-C in a terminal, under a first ng add',
    async () => {
      const app = App.fresh(major);
      const terminal = inTerminal(app, [
        ngScript(app.root),
        'add',
        inject('tarball'),
        'tailwind',
        '--offline',
      ]);
      await terminal.answer('Would you like to proceed?', 'y\r');
      await terminal.answer('Go ahead?', 'y');
      await terminal.answer('tailwind: building', '\x03');
      const { exitCode, screen } = await terminal.ended;
      expect(exitCode, screen).toBe(130);
      expect(app.subjects()).toEqual(['chore: add @fam/integrate']);
      expect(app.git('status', '--porcelain')).toBe('');
      expect(app.state().packages.join()).not.toContain('tailwind');
    },
  );
});
