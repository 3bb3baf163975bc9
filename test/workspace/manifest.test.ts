import { expect, test } from 'vitest';
import { withIntegration } from '../../src/record/manifest-entry.js';
import { detectManifest, manifestWarnings } from '../../src/workspace/detect.js';
import { parseManifest } from '../../src/workspace/parse-manifest.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace } from '../support/files.js';

const done = { name: 'acme', package: '@acme/ui', version: '2.0.0', project: 'shop' };

test('reads comments, trailing commas, letter case and numeric strings', () => {
  const text =
    '{ // mine\n "style": "SCSS ", "packageManager": "Pnpm", "ssr": "False", "routing": null, "angularMajorVersion": "21", }';
  expect(parseManifest(text)).toEqual({
    style: 'scss',
    packageManager: 'pnpm',
    ssr: false,
    angularMajorVersion: '21',
  });
});

test.each([
  [
    '{\n"style": "stylus"\n}',
    'line 2: style is "stylus", but must be one of css, scss, sass, less',
  ],
  ['{\n\n"ssr": 1}', 'line 3: ssr is 1, but must be a JSON boolean'],
  [
    '{"integrations": [\n"a",\n{"package": "b"}]}',
    'line 3: integrations.1 is {"package":"b"}, but must be a library',
  ],
  ['{"angularMajorVersion": "new"}', 'must be a number such as 21'],
  ['[]', 'the content is [], but must be a JSON object'],
  ['{\n"a": 1\n"b": 2}', 'line 3, is not valid JSON: comma expected'],
  ['', 'line 1, is not valid JSON'],
])('names the line and the fault in %j', (text, message) => {
  expect(() => parseManifest(text)).toThrow(message);
});

test('detects a manifest from the workspace', async () => {
  const budgets = [{ type: 'initial', maximumError: '3MB' }];
  const options = {
    styles: ['src/theme.css', 'src/styles.less'],
    polyfills: ['zone.js'],
    ssr: { entry: 's.ts' },
    budgets,
  };
  const root = bareWorkspace({
    'angular.json': { projects: { shop: application(options) } },
    'pnpm-lock.yaml': '',
    'src/app/config.ts': 'provideRouter([])',
  });
  expect(detectManifest(await readWorkspace(root))).toMatchObject({
    angularMajorVersion: 21,
    packageManager: 'pnpm',
    style: 'less',
    ssr: true,
    routing: true,
    zoneless: false,
    budgetProfile: 'balanced',
  });
});

test('lets the workspace win, says so, and keeps all else in the file', async () => {
  const text = [
    '{',
    '\t// ours',
    '\t"team": { "a": [1,2] },',
    '\t"angularMajorVersion": 19,',
    '\t"style": "CSS",',
    '\t"integratedLibraries": {},',
    '\t"integrations": [',
    '\t\t"ACME@^2",',
    '\t\t"later"',
    '\t]',
    '}',
  ].join('\n');
  const workspace = await readWorkspace(bareWorkspace({ 'PROJECT_MANIFEST.json': text }));
  expect(manifestWarnings(workspace)[0]).toContain(
    'angularMajorVersion is 19, but the workspace has 21',
  );

  const edited = withIntegration(text, workspace, done);
  expect(edited).toContain(
    '{\n\t// ours\n\t"team": { "a": [1,2] },\n\t"angularMajorVersion": 21,\n\t"style": "CSS",',
  );
  expect(edited).not.toMatch(/^ /m);
  expect(parseManifest(edited)).toMatchObject({
    integratedLibraries: { '@acme/ui': '2.0.0' },
    integrations: [done, 'later'],
  });
  expect(withIntegration(edited, workspace, done)).toBe(edited);
});

test("keeps another application's entry for the same library", async () => {
  const other = { ...done, project: 'admin' };
  const edited = withIntegration(
    JSON.stringify({ integrations: [other] }),
    await readWorkspace(bareWorkspace()),
    done,
  );
  expect(parseManifest(edited).integrations).toEqual([other, done]);
});
