import { expect, test } from 'vitest';
import { App, outcomes } from '../support/app.js';
import { localRegistry } from '../support/local-registry.js';

const release = (name) => ({
  type: 'module',
  peerDependencies: { '@angular/core': '>=20' },
  files: { 'index.js': `export { ${name} as ready } from '@angular/core';\n` },
});

test('an older release is taken where the newest does not compile with the installed Angular', async () => {
  const app = App.withTool(22);
  const registry = await localRegistry({
    '@acme/kit': {
      '1.0.0': release('signal'),
      '1.1.0': release('signal'),
      '1.2.0': release('fromTheNextMinor'),
      '1.2.1': release('fromTheNextMinor'),
    },
  });
  app.commit({ '.npmrc': `@acme:registry=${registry}/\n` });

  const { result, all } = await app.add(['@acme/kit']);
  expect(outcomes(result), all).toEqual(['@acme/kit integrated loads']);
  expect(result.libraries[0]).toMatchObject({
    version: '1.1.0',
    reference: expect.stringContaining('-v1.1.0-'),
  });
  expect(result.warnings.join()).toMatch(/1\.2\.1 does not compile .* so 1\.1\.0 is tried/);
  expect(app.git('status', '--porcelain')).toBe('');
});
