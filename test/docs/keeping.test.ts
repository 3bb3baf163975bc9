import { expect, test, vi } from 'vitest';
import { listDocs } from '../../src/index.js';
import { NpmRegistry } from '../../src/registry/registry.js';
import { fetched, links, page, site, sitemap, updated, withOwnHome } from '../support/docs.js';
import { folder, read, snapshot, write } from '../support/files.js';

withOwnHome();

// Markdown pages need no child process, which keeps these tests quick.
const text = (title, more = '') =>
  `# ${title}\n\n${`Acme UI explains ${title}. `.repeat(9)}${more}`;
const PATHS = ['a', 'b', 'c', 'd'].map((name) => `/docs/${name}.md`);
const pages = (paths = PATHS) => Object.fromEntries(paths.map((path) => [path, text(path)]));
const home = (paths = PATHS) => text('Home', paths.map((path) => `[${path}](${path})`).join(' '));
const START = '/docs/index.md';
const at = (version) => ({ libraries: [`acme-ui@${version}`] });

test('an update leaves an older version alone, unless forced', async () => {
  const server = await site({ [START]: text('One') });
  await fetched(server, START, at('1.0.0'));
  server.routes[START] = text('Two');
  await fetched(server, START, at('2.0.0'));
  server.routes[START] = text('Three');
  const { result } = await updated(server);
  expect(result.libraries.map(({ status }) => status)).toEqual(['updated', 'cached']);
  expect(result.warnings).toEqual([expect.stringContaining('acme-ui@1.0.0 --force')]);
  expect((await fetched(server, START, at('1.0.0'))).texts[START]).toContain('# One');
  expect((await updated(server, { ...at('1.0.0'), force: true })).texts[START]).toContain('Three');
});

test('an update leaves alone a version that the registry has left behind', async () => {
  const server = await site({ [START]: text('Two') });
  const { directory } = await fetched(server, START);
  const index = JSON.parse(read(directory, 'index.json'));
  write(directory, { 'index.json': { ...index, isFromUser: false, fetched: '2020-01-01' } });
  const releases = vi.spyOn(NpmRegistry.prototype, 'releases');
  const statusWith = async (version) => {
    releases.mockResolvedValue([{ version }]);
    return (await updated(server)).status;
  };
  expect([await statusWith('3.0.0'), await statusWith('2.4.0')]).toEqual(['cached', 'unchanged']);
  releases.mockRestore();
});

test("an older version's own folder is updated, but never replaced by the current docs", async () => {
  const server = await site({ '/docs/v1/a.md': text('One'), [START]: text('Two') });
  await fetched(server, '/docs/v1/a.md', at('1.0.0'));
  await fetched(server, START, at('2.0.0'));
  server.routes['/docs/v1/a.md'] = text('One again');
  expect(await updated(server, at('1.0.0'))).toMatchObject({ status: 'updated', describes: '1' });
  server.routes['/docs/v1/a.md'] = { status: 302, headers: { location: START } };
  expect((await updated(server, at('1.0.0'))).error.code).toBe('docs-lost');
});

test("update --deps fetches the project's version from the same site, and keeps the old one", async () => {
  const server = await site({ [START]: text('Two') });
  const old = await fetched(server, START);
  server.routes[START] = text('Three');
  const cwd = folder({ 'package.json': { dependencies: { 'acme-ui': '3.0.0', other: '1.0.0' } } });
  expect((await updated(server, { cwd })).status).toBe('cached');
  const { result, texts } = await updated(server, { libraries: [], deps: true, cwd });
  expect(result.libraries).toMatchObject([{ version: '3.0.0', status: 'fetched' }]);
  expect(texts[START]).toContain('Three');
  expect((await fetched(server, START)).texts).toEqual(old.texts);
});

test.each([
  ['one notice', () => ({ [START]: '# We have moved' })],
  [
    'a notice on each page',
    () => Object.fromEntries([START, ...PATHS].map((path) => [path, `# ${path} has moved`])),
  ],
  ['its start page', () => ({ [START]: home() })],
])('an update keeps the old copy where all that is left is %s', async (_, left) => {
  const server = await site({ [START]: home(), ...pages() });
  const { directory } = await fetched(server, START);
  const before = snapshot(directory);
  for (const path of PATHS) delete server.routes[path];
  Object.assign(server.routes, left());
  expect(await updated(server)).toMatchObject({
    error: { code: 'docs-lost' },
    result: { exitCode: 1 },
  });
  expect(snapshot(directory)).toEqual(before);
  expect((await updated(server, { force: true })).paths).toEqual([START]);
});

test('an update follows a site that redirects to its new home', async () => {
  const server = await site({ [START]: home(), ...pages() });
  await fetched(server, START);
  const next = await site({ ...server.routes });
  for (const path of [START, ...PATHS])
    server.routes[path] = { status: 301, headers: { location: next.url + path } };
  expect((await updated(server)).paths).toEqual([...PATHS, START].map((path) => next.url + path));
});

test('an update keeps a page that the site refuses, and drops one that is gone', async () => {
  const server = await site({ [START]: home(), ...pages() });
  await fetched(server, START);
  Object.assign(server.routes, { [PATHS[0]]: { status: 403 }, [PATHS[1]]: { status: 410 } });
  expect(await updated(server)).toMatchObject({
    complete: false,
    changes: { removed: [server.url + PATHS[1]] },
  });
});

test.each([
  ['/sitemap.xml', sitemap(PATHS)],
  ['/llms.txt', PATHS.map((path) => `- [Page](${path})`).join('\n')],
])('the pages of a %s that failed come with the next fetch', async (path, body) => {
  const server = await site({ [START]: text('Home'), ...pages(), [path]: { status: 503 } });
  const first = await fetched(server, START);
  expect([first.complete, first.quality.score]).toEqual([false, 50]);
  server.routes[path] = body;
  expect(await fetched(server, START)).toMatchObject({ complete: true, paths: [...PATHS, START] });
});

test('the named page is read beside an llms file, also at the page limit', async () => {
  const list = PATHS.map((path) => `- [Page](${path})`).join('\n');
  const server = await site({ '/llms.txt': list, [START]: text('Home'), ...pages() });
  expect((await fetched(server, START, { maxPages: 2 })).paths).toEqual([PATHS[0], START]);
});

test('an llms.txt that is the manual is kept, wherever its links lead', async () => {
  const manual =
    "# Acme UI\n\n```ts\nmount('#cart');\n```\n\n- [Docs](/docs/a.md)\n- [Blog](/blog/)\n- [Jobs](/jobs)";
  const server = await site({ '/llms.txt': manual, ...pages() });
  expect((await fetched(server, PATHS[0])).texts['/llms.txt']).toContain("mount('#cart')");
});

test('a canonical link displaces no page, and the index has the framework and the hierarchy', async () => {
  const head = '<meta name="generator" content="Hugo 0.1"><link rel="canonical" href="/sizes">';
  const menu = `<nav><ul><li>${links('/style')}<ul><li>${links('/colours')}</li></ul></li></ul></nav>`;
  const server = await site({
    '/': page('Home', menu + links('/sizes', '/sizes/small', '/copy'), head),
    '/style': page('Style'),
    '/colours': page('Colours', '', head),
    '/sizes': page('Sizes'),
    '/sizes/small': page('Small'),
    '/copy': page('Sizes', '', head),
  });
  const { directory, texts } = await fetched(server);
  expect([texts['/colours'], texts['/sizes']]).toEqual([
    expect.stringContaining('# Colours'),
    expect.stringContaining('# Sizes'),
  ]);
  const map = JSON.parse(read(directory, 'sitemap.json').replaceAll(server.url, ''));
  expect(map.framework).toBe('Hugo 0.1');
  expect(Object.fromEntries(map.pages.map(({ url, parent }) => [url, parent]))).toEqual({
    '/style': '/',
    '/colours': '/style',
    '/sizes': '/',
    '/sizes/small': '/sizes',
  });
});

test('an entry from before these fields opens whole, is served, and can be updated', async () => {
  const server = await site({ [START]: home(), ...pages() });
  const first = await fetched(server, START);
  const added = ['isFromUser', 'framework', 'parent', 'isMissing', 'isListing'];
  const index = JSON.parse(read(first.directory, 'index.json'), (key, value) =>
    added.includes(key) ? undefined : value,
  );
  expect(index.formatVersion).toBe(2);
  write(first.directory, { 'index.json': index });
  expect(await fetched(server, START)).toMatchObject({ status: 'cached', texts: first.texts });
  expect((await listDocs({ verbose: true })).libraries).toMatchObject([
    { pages: 5, details: { source: server.url + START, complete: true, method: 'links' } },
  ]);
  expect(await updated(server)).toMatchObject({ status: 'unchanged', texts: first.texts });
});
