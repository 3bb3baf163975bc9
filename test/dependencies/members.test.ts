import { expect, test } from 'vitest';
import { listing } from './listing.js';

const PACKAGES = {
  'packages/web/package.json': { name: 'web', dependencies: { rxjs: '7.8.1', api: '*' } },
  'packages/api/package.json': { name: 'api', devDependencies: { rxjs: '7.8.1', vitest: '^4' } },
  'packages/old/package.json': { name: 'old', dependencies: { jquery: '3.7.1' } },
  'packages/web/node_modules/x/package.json': { name: 'x', dependencies: { y: '1.0.0' } },
};

test.each([
  ['npm', { 'package.json': { workspaces: ['./packages/*/', '!packages/old'] } }],
  ['Yarn', { 'package.json': { workspaces: { packages: ['packages/{web,api}'] } } }],
  ['pnpm', { 'pnpm-workspace.yaml': 'packages:\n  - packages/**\n  - "!**/old/**"' }],
])(
  "the members of a workspace of %s count at its root, and are not each other's dependencies",
  async (_, root) => {
    expect(await listing({ ...root, ...PACKAGES })).toEqual([
      'rxjs 7.8.1 packages/web/package.json',
      'vitest ~4.0.0 dev packages/api/package.json',
    ]);
  },
);

test("a member's version comes from the root's lock file", async () => {
  const files = {
    'package.json': { workspaces: ['web'] },
    'web/package.json': { dependencies: { rxjs: '^7' } },
    'package-lock.json': { packages: { web: {}, 'node_modules/rxjs': { version: '7.8.2' } } },
  };
  expect(await listing(files)).toEqual(['rxjs 7.8.2 package-lock.json']);
});

test('the members of Cargo, Go and uv workspaces count at their root', async () => {
  const files = {
    'Cargo.toml': '[workspace]\nmembers = ["crates/*"]\nexclude = ["crates/old"]',
    'crates/model/Cargo.toml': '[package]\nname = "model"\n[dependencies]\nserde = "=1.0.210"',
    'crates/old/Cargo.toml': '[package]\nname = "old"\n[dependencies]\nlog = "0.4"',
    'go.work': 'go 1.23\nuse (\n\t./server // main\n)\nuse "./tool"',
    'server/go.mod': 'module example.com/server\nrequire example.com/tool v0.0.0',
    'tool/go.mod': 'module example.com/tool\nrequire example.com/flags v1.8.1',
    'pyproject.toml':
      '[project]\nname = "shop"\ndependencies = ["my-api"]\n[tool.uv.workspace]\nmembers = ["py/*"]',
    'py/api/pyproject.toml': '[project]\nname = "My_API"\ndependencies = ["click==8.1.7"]',
  };
  expect(await listing(files)).toEqual([
    'click 8.1.7 py/api/pyproject.toml',
    'example.com/flags 1.8.1 tool/go.mod',
    'serde 1.0.210 crates/model/Cargo.toml',
  ]);
});

test('a broken member is named', async () => {
  const files = {
    'package.json': { workspaces: ['web'] },
    'web/package.json': { dependencies: 3 },
  };
  await expect(listing(files)).rejects.toThrow('In web: package.json');
});
