import { describe, expect, inject, test } from 'vitest';
import { App, named } from '../support/app.js';
import { addLookalikeStyles, recordResult, SET_UP } from '../support/catalog.js';

const isWhole = inject('mode') === 'catalog';
const HANDFUL = ['transloco', 'chartjs'];

describe.each(isWhole ? [22, 20] : [22])('on Angular %i', (major) => {
  test.each(isWhole ? Object.keys(SET_UP) : HANDFUL)(
    '%s works, and its proof fails without its set-up',
    async (name) => {
      if (isWhole) await recordResult(name, major, 'failed');
      const app = App.withTool(major);
      const { result, stderr } = await app.add([name]);
      const { version, ...library } = named(result, name) ?? {};
      expect(library, stderr).toMatchObject({
        status: 'integrated',
        recipe: 'catalog',
        proof: 'works',
      });
      expect(result.ok).toBe(true);
      expect(app.git('status', '--porcelain')).toBe('');

      for (const [part, remove] of Object.entries(SET_UP[name])) {
        remove(app);
        addLookalikeStyles(app);
        const without = await app.verify();
        const { status, error } = named(without.result, name);
        expect([without.exitCode, status], `without its ${part}`).toEqual([1, 'broken']);
        // A broken build would show nothing about the proof.
        expect(error.message, `without its ${part}`).not.toMatch(/does not (build|compile)/);
        app.git('checkout', 'HEAD', '--', '.');
        app.git('clean', '--force', '-d', '--quiet');
      }
      const added = Math.round((result.bundle.after - result.bundle.before) / 1000);
      if (isWhole) await recordResult(name, major, `${version} works, +${added} kB`);
    },
  );
});
