import { expect, test } from 'vitest';
import { shadowedConfigs } from '../../src/compare/config-files.js';
import { passedTests } from '../../src/compare/targets.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace } from '../support/files.js';

test.each([
  ['eslint.config.js', '', { 'eslint.config.mjs': '' }, ['eslint.config.mjs']],
  ['eslint.config.js', '', { '.eslintrc.json': '' }, ['.eslintrc.json']],
  ['projects/a/.postcssrc.json', '', { 'postcss.config.json': '' }, ['postcss.config.json']],
  ['.prettierrc', '', { 'package.json': { prettier: {} } }, ['package.json']],
  ['eslint.config.js', "import team from './eslint.config.mjs';", { 'eslint.config.mjs': '' }, []],
  ['projects/a/eslint.config.js', "require('../../eslint.config')", { 'eslint.config.js': '' }, []],
  ['transloco.config.ts', '', { 'eslint.config.js': '' }, []],
  ['src/app/auth/app.config.ts', '', { 'src/app/app.config.ts': '' }, []],
])('a new %s that holds "%s", beside %j, shadows %j', async (created, text, files, shadowed) => {
  const workspace = await readWorkspace(bareWorkspace({ ...files, [created]: text }));
  expect(shadowedConfigs(workspace, [created]).map(({ file }) => file)).toEqual(shadowed);
});

test.each([
  [' Test Files  3 passed (3)\n      Tests  38 passed | 1 skipped (39)', 38],
  ['Executed 1 of 7 SUCCESS\nExecuted 7 of 7 SUCCESS (0.1 secs)\nTOTAL: 7 SUCCESS', 7],
  ['Test Suites: 2 passed, 2 total\nTests:       1 skipped, 12 passed, 13 total', 12],
  ['All files pass linting.', undefined],
])('counts the tests in %j', (output, count) => expect(passedTests(output)).toBe(count));
