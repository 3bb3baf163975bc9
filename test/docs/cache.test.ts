import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { listDocs } from '../../src/index.js';
import { fetched, links, page, site, sitemap, updated, withOwnHome } from '../support/docs.js';
import { folder, read, snapshot, write } from '../support/files.js';

withOwnHome();

const PATHS = Array.from({ length: 12 }, (_, at) => `/p${at}`);
const pagesAsked = ({ hits }) => hits.filter((path) => /^\/(p\d+|new)?$/.test(path)).sort();
const dated = (paths, changes = {}) =>
  sitemap(paths.map((path) => [path, changes[path] ?? '2026-01-01']));
const mapped = () =>
  site({
    '/sitemap.xml': dated(['/', ...PATHS]),
    ...Object.fromEntries(['/', ...PATHS].map((path) => [path, page(path)])),
  });

const cli = (server) =>
  execa(
    process.execPath,
    [
      join(CHECKOUT, 'dist/src/cli/bin.js'),
      'docs',
      'fetch',
      'acme-ui@2.1.0',
      '--url',
      server.url,
      '--allow-private-hosts',
      '--json',
    ],
    { reject: false },
  );

test('a warm cache costs no request, versions stand side by side, and --force reads again', async () => {
  const server = await mapped();
  const first = await fetched(server);
  server.hits.length = 0;
  expect(await fetched(server)).toMatchObject({ status: 'cached', pages: 13 });
  expect(server.hits).toEqual([]);
  expect((await fetched(server, '/', { libraries: ['acme-ui@3.0.0'] })).directory).not.toBe(
    first.directory,
  );
  expect((await listDocs()).libraries.map(({ version }) => version)).toEqual(['3.0.0', '2.1.0']);
  server.hits.length = 0;
  await fetched(server, '/', { force: true });
  expect(pagesAsked(server)).toHaveLength(13);
});

test('an update asks only for the pages whose date changed, and drops those that are gone', async () => {
  const server = await mapped();
  await fetched(server);
  Object.assign(server.routes, {
    '/sitemap.xml': dated(['/', '/new', ...PATHS.slice(1)], { '/p1': '2026-02-01' }),
    '/p1': page('Changed'),
    '/new': page('New'),
  });
  const docs = await updated(server);
  expect(pagesAsked(server)).toEqual(['/new', '/p1']);
  expect(docs.changes).toEqual({
    added: [`${server.url}/new`],
    changed: [`${server.url}/p1`],
    removed: [`${server.url}/p0`],
  });
  expect(snapshot(docs.directory).filter((line) => line.includes('.md '))).toHaveLength(13);
  expect(JSON.parse(read(docs.directory, 'sitemap.json')).pages).toHaveLength(13);
});

test('without a sitemap it asks by ETag, and still reaches the pages behind an unchanged one', async () => {
  const bodies = [];
  const tagged =
    (title, body) =>
    (_, { headers }) =>
      headers['if-none-match'] === title
        ? { status: 304 }
        : bodies.push(title) && { body: page(title, body), headers: { etag: title } };
  const server = await site({
    '/': tagged('Home', links('/p0', '/p1')),
    '/p0': tagged('Zero'),
    '/p1': tagged('One'),
  });
  await fetched(server);
  Object.assign(server.routes, {
    '/p0': tagged('Nought', links('/new')),
    '/p1': undefined,
    '/new': tagged('New'),
  });
  bodies.length = 0;
  expect([(await updated(server)).paths, bodies]).toEqual([
    ['/', '/new', '/p0'],
    ['Nought', 'New'],
  ]);
});

test('a page that failed is asked for by the next fetch, also behind an unchanged page', async () => {
  const home = (_, { headers }) =>
    headers['if-none-match']
      ? { status: 304 }
      : { body: page('Home', links('/p0')), headers: { etag: 'a' } };
  const server = await site({ '/': home, '/p0': { status: 502 } });
  expect((await fetched(server)).result.warnings).toEqual([
    expect.stringContaining('could not be read'),
  ]);
  server.routes['/p0'] = page('Zero');
  expect((await fetched(server)).paths).toEqual(['/', '/p0']);
});

test.each([
  ['its sitemap fails', ({ routes }) => (routes['/sitemap.xml'] = { status: 500 })],
  ['the site is gone', ({ routes }) => Object.keys(routes).forEach((path) => delete routes[path])],
  [
    'every page fails',
    ({ routes }) =>
      Object.keys(routes).forEach(
        (path) =>
          (routes[path] = path.endsWith('.xml') ? sitemap(PATHS.slice(0, 3)) : { status: 503 }),
      ),
  ],
])('an update keeps the old copy where %s', async (_, spoil) => {
  const server = await mapped();
  const { directory } = await fetched(server);
  const before = snapshot(directory);
  spoil(server);
  const { result, error } = await updated(server);
  expect([result.exitCode, error?.message]).toEqual([
    1,
    expect.stringContaining('The old copy is kept.'),
  ]);
  expect(snapshot(directory)).toEqual(before);
});

test.each(['SIGINT', 'SIGKILL'])(
  'a crawl that is ended by %s goes on where it was',
  async (signal) => {
    const chain = ['/', ...PATHS];
    const server = await site(
      Object.fromEntries(chain.map((path, at) => [path, page(path, links(chain[at + 1] ?? '/'))])),
    );
    const sound = server.routes['/p8'];
    server.routes['/p8'] = () => new Promise(() => run.kill(signal));
    const run = cli(server);
    expect((await run).exitCode).toBe(signal === 'SIGINT' ? 130 : undefined);
    expect((await listDocs()).libraries).toEqual([]);

    server.routes['/p8'] = sound;
    server.hits.length = 0;
    expect((await fetched(server)).pages).toBe(13);
    expect(pagesAsked(server)).toEqual(['/', '/p10', '/p11', '/p8', '/p9']);
  },
);

test('two runs share one crawl, and a team one folder', async () => {
  const [server, shared] = [await mapped(), folder()];
  const member = () =>
    vi.stubEnv(
      'FAM_INTEGRATE_HOME',
      folder({ 'settings.json': { cacheDirectory: shared, delay: 20 } }),
    );
  const runs = [1, 2].map(() => member() && cli(server));
  const results = (await Promise.all(runs)).map(({ stdout }) => JSON.parse(stdout).libraries[0]);
  expect(results.map(({ status, pages }) => `${status} ${pages}`).sort()).toEqual([
    'cached 13',
    'fetched 13',
  ]);
  expect(pagesAsked(server)).toHaveLength(13);
});

test('a newer format is refused and left alone; a damaged entry is fetched again', async () => {
  const server = await mapped();
  const { directory } = await fetched(server);
  write(directory, { 'index.json': { formatVersion: 99 } });
  expect(await fetched(server, '/', { force: true })).toMatchObject({
    error: { code: 'newer-format' },
    result: { exitCode: 2 },
  });
  expect(JSON.parse(read(directory, 'index.json'))).toEqual({ formatVersion: 99 });
  write(directory, { 'index.json': '{"formatVersion": 2, "pag' });
  expect(await fetched(server)).toMatchObject({ status: 'fetched', pages: 13 });
});
