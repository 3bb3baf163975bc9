import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ngScript } from '../../scripts/lib/apps.mjs';
import { App, majors, outcomes } from '../support/app.js';

const logOf = (app, { report }, name) => app.read(join(report, '..', `${name}.log`));

test.each(majors(22))(
  "a run starts from the last one's build unless a file has changed, and builds what ng build does, on Angular %i",
  async (major) => {
    const app = App.withTool(major);
    app.edit('src/main.ts', /^/, "import './local';\n");
    app.commit({
      '.gitignore': `${app.read('.gitignore')}local.ts\n`,
      'src/local.ts': 'export {};',
    });
    const first = await app.add(['ngrx-store']);
    expect(logOf(app, first.result, '_before')).toContain('$ The production build');

    const { result } = await app.add(['tanstack-query']);
    expect(outcomes(result)).toEqual(['tanstack-query integrated works']);
    expect(logOf(app, result, '_before')).not.toMatch(/\$ The \w+ build/);
    expect(result.libraries[0].app.targets[0]).toEqual({
      name: 'build:development',
      outcome: 'passed',
    });
    expect(result.bundle.before).toBe(first.result.bundle.after);

    // The names hold hashes of the content.
    const output = join(app.home, 'dist');
    await app.run(app.node, [ngScript(app.root), 'build', '--output-path', output]);
    const main = readdirSync(join(output, 'browser')).find((name) => name.startsWith('main-'));
    expect(logOf(app, result, '_after')).toContain(main);

    app.write({ 'src/local.ts': 'export const size: number = "";' });
    const stale = await app.add(['ngrx-signals']);
    expect([stale.exitCode, stale.result.error.code]).toEqual([2, 'baseline-build-failed']);
  },
);
