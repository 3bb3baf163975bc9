import { afterEach, expect, test, vi } from 'vitest';
import { docsUrlInPackage } from '../../src/docs/find/docs-urls.js';
import { versionInUrl, withoutVersion } from '../../src/docs/find/source-version.js';
import { Connection } from '../../src/docs/net/request.js';
import { SiteReader } from '../../src/docs/site.js';
import { fetchDocs } from '../../src/index.js';
import { CATALOG } from '../../src/recipes/catalog/index.js';
import { fetched, links, page, site, withOwnHome } from '../support/docs.js';
import { folder, read } from '../support/files.js';

withOwnHome();
afterEach(() => vi.restoreAllMocks());

const RAW = 'https://raw.githubusercontent.com/me/acme';
const guide = (title) => `# ${title}\n\n\`\`\`ts\nstart();\n\`\`\``;

/** Answers every request in place of the network, so that real hosts' URLs can be used. */
function mockHosts(bodies) {
  vi.spyOn(Connection.prototype, 'ask').mockImplementation(async ({ href }) => ({
    status: bodies[href] ? 200 : 404,
    headers: new Headers({ 'content-type': 'text/plain' }),
    body: Buffer.from(bodies[href] ?? ''),
  }));
}

test.each([
  [`${RAW}/v1.2.3/docs/a.md`, '1.2.3', `${RAW}/HEAD/docs/a.md`],
  [`${RAW}/21.2.x/a.md`, '21.2', `${RAW}/HEAD/a.md`],
  [`${RAW}/@me/acme@1.0.0-rc.1/a.md`, '1.0.0-rc.1', `${RAW}/HEAD/a.md`],
  [`${RAW}/main/v2/a.md`, undefined, undefined],
  ['https://v20.a.example/guide', '20', 'https://a.example/guide'],
  ['https://a.example/archive/33.1.0/grid/a/', '33.1.0', 'https://a.example/grid/a/'],
  ['https://a.example/docs/2.x/a', '2', 'https://a.example/docs/a'],
  ['https://a.example/me/flags@v1.8.1', '1.8.1', 'https://a.example/me/flags'],
  ['https://a.example/chapter/3/a', undefined, undefined],
  ['https://a.example/releases/v2.0', undefined, undefined],
])('%s describes %s, and its current docs are at %s', (url, version, current) => {
  expect([versionInUrl(url), withoutVersion(new URL(url))?.href]).toEqual([version, current]);
});

test("where a catalog entry's URL names a version, it is the installed one's", () => {
  const versions = CATALOG.flatMap((entry) => entry.docs('21.3.4')).map(versionInUrl);
  expect(new Set(versions)).toEqual(new Set(['21.3.4', '21.3', '21', undefined]));
});

test("Angular's site is chosen for the framework's packages alone, at their major", () => {
  const readme = 'See the [docs](https://angular.dev/guide).';
  const of = (name, repository) =>
    docsUrlInPackage({ name, version: '20.1.0', repository }, readme);
  expect([
    of('@angular/forms', 'https://github.com/angular/angular.git'),
    of('@angular/fire', 'angular/angularfire'),
    of('acme', 'me/acme'),
  ]).toEqual([
    'https://v20.angular.dev/',
    'https://raw.githubusercontent.com/angular/angularfire/v20.1.0/README.md',
    `${RAW}/v20.1.0/README.md`,
  ]);
});

test("reads a repository's docs folder at the release's tag, however that is spelt", async () => {
  const paths = ['docs/a.md', 'docs/a.zh-CN.md', 'docs/demo/b.md', 'docs/more/c.mdx', 'src/d.md'];
  mockHosts({
    [`${RAW}/2.1.0/README.md`]: guide('Acme UI'),
    'https://api.github.com/repos/me/acme/git/trees/2.1.0?recursive=1': JSON.stringify({
      tree: paths.map((path) => ({ path })),
    }),
    ...Object.fromEntries(paths.map((path) => [`${RAW}/2.1.0/${path}`, guide(path)])),
  });
  const cwd = folder({
    'node_modules/acme-ui/package.json': {
      name: 'acme-ui',
      version: '2.1.0',
      repository: 'me/acme',
    },
  });
  const [docs] = (await fetchDocs({ libraries: ['acme-ui@2.1.0'], cwd })).libraries;
  expect(docs).toMatchObject({ method: 'repository', describes: '2.1.0' });
  expect(JSON.parse(read(docs.directory, 'index.json')).pages.map(({ url }) => url)).toEqual(
    ['README.md', 'docs/a.md', 'docs/more/c.mdx'].map((path) => `${RAW}/2.1.0/${path}`),
  );
});

test("a recipe's page need not name its library, and gives way to the current one where it is absent", async () => {
  mockHosts({ [`${RAW}/v2.1.0/a.md`]: guide('A'), [`${RAW}/HEAD/b.md`]: guide('B') });
  const sites = new SiteReader({ offline: false, allowPrivateHosts: false });
  const urls = ['a', 'b'].map((name) => `${RAW}/v2.1.0/${name}.md`);
  const subject = { name: 'acme-ui', package: 'acme-ui', version: '2.1.0' };
  const { sitePages } = await sites.read(subject, { urls, fromUser: false, areExact: true });
  await sites.close();
  expect(sitePages).toMatchObject([
    { source: urls[0], version: '2.1.0' },
    { source: `${RAW}/HEAD/b.md`, version: undefined },
  ]);
});

test("takes the version that the site's menu offers before its current llms file", async () => {
  const server = await site({
    '/docs/llms-full.txt': '# Acme UI 3',
    '/llms-full.txt': '# Acme UI 3',
    '/docs/intro': page('Three', links('/docs/v1/intro', '/docs/v2/intro', '/docs/rest/v2/intro')),
    '/docs/v2/intro': page('Two', links('/docs/v2/a.md', '/docs/a.md')),
    '/docs/v2/a.md': '# A',
  });
  expect(await fetched(server, '/docs/intro')).toMatchObject({
    describes: '2',
    paths: ['/docs/intro', '/docs/v2/a.md', '/docs/v2/intro'],
  });
});

test("an earlier minor's archive does not replace the current docs", async () => {
  const server = await site({
    '/docs/llms-full.txt': '# Acme UI 2.1',
    '/docs/intro.md': '# Now\n\n[2.0](/docs/2.0/intro.md)',
    '/docs/2.0/intro.md': '# Before',
  });
  expect((await fetched(server, '/docs/intro.md')).method).toBe('llms-full');
});
