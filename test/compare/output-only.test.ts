import { expect, test } from 'vitest';
import { differsOnlyInOutput } from '../../src/compare/output-only.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace } from '../support/files.js';

const BUDGETS = [{ type: 'initial', maximumError: '1MB' }];
const PRODUCTION = { budgets: BUDGETS, outputHashing: 'all' };
const DEVELOPMENT = { optimization: false, extractLicenses: false, sourceMap: true };
const REPLACED = { fileReplacements: [{ replace: 'src/env.ts', with: 'src/env.other.ts' }] };

async function follows({ options, production = PRODUCTION, other, builder }) {
  const shop = application(options);
  shop.architect.build.configurations = { production, other: { ...DEVELOPMENT, ...other } };
  shop.architect.build.builder = builder ?? shop.architect.build.builder;
  const root = bareWorkspace({ 'angular.json': { version: 1, projects: { shop } } });
  return differsOnlyInOutput((await readWorkspace(root)).project, 'other');
}

test.each([
  ["a new app's development build", {}],
  ['the same budgets and optimization', { other: { budgets: BUDGETS, optimization: true } }],
  ['the same replaced files', { production: REPLACED, other: REPLACED }],
  ['no service worker', { production: { serviceWorker: 'ngsw-config.json' } }],
])('follows the production build with %s', async (_, given) => {
  expect(await follows(given)).toBe(true);
});

test.each([
  ['its own replaced files', { other: REPLACED }],
  ['files that only production replaces', { production: REPLACED }],
  ['its own tsconfig', { other: { tsConfig: 'tsconfig.dev.json' } }],
  ['its own budgets', { other: { budgets: [{ type: 'initial', maximumError: '1kB' }] } }],
  ['more optimization', { production: { optimization: false }, other: { optimization: true } }],
  ['an option that we do not know', { other: { future: true } }],
  ['a server', { options: { server: 'src/main.server.ts' } }],
  ['webpack', { builder: '@angular-devkit/build-angular:browser' }],
])('is built before the change with %s', async (_, given) => {
  expect(await follows(given)).toBe(false);
});
