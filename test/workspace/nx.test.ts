import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withAngularFile } from '../../src/apply/under-nx.js';
import { findWorkspaceRoot, readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, read, write } from '../support/files.js';

const STORE = `{
\t// The shop front.
\t"name": "store",
\t"targets": {
\t\t"build": { "executor": "@nx/angular:application", "options": { "browser": "{projectRoot}/src/main.ts", "styles": [] } }
\t}
}`;

function nxWorkspace() {
  const root = bareWorkspace({
    'nx.json': {
      targetDefaults: {
        '@nx/angular:application': { options: { tsConfig: '{workspaceRoot}/tsconfig.app.json' } },
      },
    },
    'apps/store/project.json': STORE,
    'apps/api/project.json': { targets: { build: { executor: '@nx/esbuild:esbuild' } } },
    'libs/ui/project.json': {
      projectType: 'library',
      targets: { build: { executor: '@nx/angular:package' } },
    },
  });
  rmSync(join(root, 'angular.json'));
  return root;
}

test("finds the one Angular application, with Nx's defaults and tokens", async () => {
  const root = nxWorkspace();
  expect((await readWorkspace(findWorkspaceRoot(join(root, 'apps/api')))).project).toMatchObject({
    name: 'store',
    configFile: 'apps/store/project.json',
    entry: { file: 'apps/store/src/main.ts' },
    options: { tsConfig: 'tsconfig.app.json' },
  });
});

test('moves what a schematic does to angular.json into project.json, and nothing else', async () => {
  const root = nxWorkspace();
  await withAngularFile(await readWorkspace(root), async () => {
    const config = JSON.parse(read(root, 'angular.json'));
    config.projects.store.architect.build.options.styles.push('theme.css');
    config.projects.store.architect.lint = { builder: 'acme:lint' };
    write(root, { 'angular.json': config });
  });
  const text = read(root, 'apps/store/project.json');
  expect(text).toContain('\t// The shop front.');
  expect(JSON.parse(text.replace(/\/\/.*/, '')).targets).toEqual({
    build: {
      executor: '@nx/angular:application',
      options: { browser: '{projectRoot}/src/main.ts', styles: ['theme.css'] },
    },
    lint: { executor: 'acme:lint' },
  });
  expect(existsSync(join(root, 'angular.json'))).toBe(false);
});
