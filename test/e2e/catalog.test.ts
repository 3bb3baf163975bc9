import { describe, expect, inject, test } from 'vitest';
import { App, named } from '../support/app.js';
import { addLookalikeStyles, recordResult, SETUP_PARTS } from '../support/catalog.js';

const isFullCatalog = inject('mode') === 'catalog';
const REGULAR_LIBRARIES = ['transloco', 'chartjs'];

describe.each(isFullCatalog ? [22, 20] : [22])('on Angular %i', (major) => {
  test.each(isFullCatalog ? Object.keys(SETUP_PARTS) : REGULAR_LIBRARIES)(
    '%s works, and its proof fails without each listed part of its setup',
    async (name) => {
      if (isFullCatalog) await recordResult(name, major, 'failed');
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

      for (const [part, remove] of Object.entries(SETUP_PARTS[name])) {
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
      if (isFullCatalog) await recordResult(name, major, `${version} works, +${added} kB`);
    },
  );
});
