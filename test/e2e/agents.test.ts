import { describe, expect, inject, test } from 'vitest';
import { npm } from '../../scripts/lib/commands.mjs';
import { App, library, majors, outcomes } from '../support/app.js';
import { connect } from '../support/mcp.js';

const isMatrix = inject('mode') === 'matrix';

/** A library whose service needs a provider, as a compiler would have built it. */
const greeter = (name, readme, more = {}) =>
  library(name, {
    manifest: { type: 'module', main: 'index.js', types: 'index.d.ts' },
    files: {
      'README.md': `# Greeter\n${readme}\n## Usage\n\`\`\`ts\ngreeter = inject(Greeter);\n\`\`\``,
      'index.js': `import * as i0 from '@angular/core';
        const WORD = new i0.InjectionToken('word', undefined);
        export class Greeter {
          word = i0.inject(WORD);
          static ɵprov = i0.ɵɵdefineInjectable({ token: Greeter, providedIn: 'root', factory: () => new Greeter() });
        }
        export const provideColours = () => [];
        export const provideGreeting = (word = 'hi') => {
          if (word.startsWith('YOUR_')) throw new Error('No such client');
          return [{ provide: WORD, useValue: word }];
        };`,
      'index.d.ts': `import * as i0 from '@angular/core';
export declare class Greeter { word: string; static ɵprov: i0.ɵɵInjectableDeclaration<Greeter>; }
export declare function provideColours(): i0.Provider[];
export declare function provideGreeting(word?: string): i0.Provider[];`,
    },
    ...more,
  });

describe.each(majors(22))('on Angular %i', (major) => {
  test.runIf(isMatrix)(
    "an agent's recipe ends in a rollback with a screenshot, or in a commit that verify repeats",
    async () => {
      const app = App.withTool(major);
      const { call, progress } = await connect(app.node, app.bin, app.root, app.env);
      const integrate = (...steps) =>
        call('integrate', {
          libraries: [greeter('greeter', '')],
          offline: true,
          recipe: {
            package: 'greeter',
            steps,
            proof: {
              uses: { greeter: ['Greeter'] },
              run: 'return inject(Greeter).word;',
              expect: [{ selector: 'output', text: 'hello', says: 'it greets' }],
            },
          },
        });

      const before = app.state();
      const failed = await integrate({
        kind: 'command',
        command: 'node',
        args: ['-e', 'fs.writeFileSync("made.txt", "")'],
      });
      expect(failed.structuredContent.libraries).toMatchObject([
        { status: 'rolled-back', error: { message: expect.stringContaining('NG0201') } },
      ]);
      expect([failed.isError, failed.content[1].type, app.state()]).toEqual([
        true,
        'image',
        before,
      ]);

      const done = await integrate({
        kind: 'provider',
        code: "provideGreeting('hello')",
        imports: { greeter: ['provideGreeting'] },
      });
      expect(done.structuredContent.libraries).toMatchObject([
        { recipe: 'supplied', proof: 'works', commit: app.git('rev-parse', 'HEAD') },
      ]);
      expect(progress).toContain('greeter: prove');
      expect(outcomes((await call('verify')).structuredContent)).toEqual([
        'greeter verified works',
      ]);
    },
  );

  test.runIf(isMatrix)(
    'a provider that the docs lack is found by use, and a wrong guess is taken back',
    async () => {
      const app = App.withTool(major);
      const { result, stderr } = await app.add([greeter('greeter', '')]);
      expect(result.libraries, stderr).toMatchObject([
        {
          recipe: 'docs',
          proof: 'works',
          evidence: ['Greeter can be injected, and not without the providers'],
          repairs: [expect.stringContaining('provideGreeting()')],
        },
      ]);
      expect(app.git('log', '--patch', '--', 'src')).not.toContain('provideColours');
    },
  );

  test.runIf(isMatrix)(
    'a provider whose placeholder stops the app is left as an action',
    async () => {
      const app = App.withTool(major);
      const { result, stderr } = await app.add([
        greeter('greeter', "## Setup\n```ts\nproviders: [provideGreeting('client-id')]\n```"),
      ]);
      expect(result.libraries, stderr).toMatchObject([
        {
          status: 'integrated',
          proof: 'loads',
          manualActions: [
            { what: expect.stringContaining('add provideGreeting(greeterSettings.word)') },
            { id: 'settings' },
          ],
        },
      ]);
      expect(app.read('src/app/app.config.ts')).not.toContain('provideGreeting');
    },
  );

  test.runIf(isMatrix)('the docs take over from a schematic that fails', async () => {
    const app = App.withTool(major);
    const ngAdd = `fs.writeFileSync('half.txt', ''); throw new Error('Cannot find app.module.ts');`;
    const { result, stderr } = await app.add([
      greeter('greeter', "## Setup\n```ts\nproviders: [provideGreeting('hello')]\n```", { ngAdd }),
    ]);
    expect(result, stderr).toMatchObject({
      ok: true,
      libraries: [{ recipe: 'docs', status: 'integrated' }],
    });
    expect(result.warnings.join()).toContain('Cannot find app.module.ts');
    expect([app.git('status', '--porcelain'), app.git('ls-files', 'half.txt')]).toEqual(['', '']);
    expect(app.read('src/app/app.config.ts')).toMatch(/provideGreeting\(.*example.*'hello'\)/s);
  });

  test.runIf(isMatrix)(
    'an older release that is named exactly is tried, and later installs still pass',
    async () => {
      const app = App.withTool(major);
      const { result, stderr } = await app.add(['ngx-cookie-service@19.1.2']);
      expect(outcomes(result), stderr).toEqual(['ngx-cookie-service integrated works']);
      expect(result.warnings.join()).toContain('does not allow');
      expect(() =>
        npm(['ci', '--dry-run', '--ignore-scripts'], { cwd: app.root, env: app.env }),
      ).not.toThrow();
    },
  );
});
