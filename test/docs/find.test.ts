import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { docsUrlInPackage } from '../../src/docs/find/docs-urls.js';
import { parseLlms, splitFull } from '../../src/docs/find/llms.js';
import { prerequisitesIn } from '../../src/docs/find/prerequisites.js';
import { Scope } from '../../src/docs/find/scope.js';
import { parseSitemap } from '../../src/docs/find/sitemap.js';
import {
  CORPUS,
  fetched,
  hasCorpus,
  links,
  page,
  site,
  sitemap,
  withOwnHome,
} from '../support/docs.js';
import { read, SEEDED } from '../support/files.js';

withOwnHome();

const pages = (...paths) => Object.fromEntries(paths.map((path) => [path, page(`Page ${path}`)]));

test("takes llms-full.txt under the docs' path before the root's, and asks for no page but the named one", async () => {
  const server = await site({
    '/docs/llms-full.txt': '# Acme UI\n\nOwn.',
    '/llms-full.txt': '# Acme UI\n\nRoot.',
  });
  const docs = await fetched(server, '/docs/intro');
  expect([docs.method, Object.values(docs.texts).join()]).toEqual([
    'llms-full',
    expect.stringContaining('Own.'),
  ]);
  expect(server.hits).toEqual(['/robots.txt', '/docs/intro', '/docs/llms-full.txt']);
});

test("follows only this product's links in a shared llms.txt", async () => {
  const server = await site({
    '/llms.txt':
      '- [A](/docs/acme-ui/a.md\n- [B](/docs/other/b.md)\n- [C](/docs/other/c.md)\n- [D](/docs/other/d.md)',
    '/llms-full.txt': '# Everything',
    '/docs/acme-ui/a.md': '# A',
  });
  const docs = await fetched(server, '/docs/acme-ui/');
  expect([docs.method, docs.paths]).toEqual(['llms', ['/docs/acme-ui/a.md']]);
  expect(docs.reasons['/docs/other/b.md']).toContain('outside the docs');
});

test('is not misled by a site that answers every URL with its start page', async () => {
  const server = await site({ '*': page('Home', links('/guide')), '/guide': page('Guide') });
  expect(await fetched(server)).toMatchObject({ method: 'links', paths: ['/', '/guide'] });
});

test('prefers Markdown alternates, and soon stops asking a site that has none', async () => {
  const paths = ['a', 'b', 'c', 'd', 'e'].map((name) => `/docs/${name}`);
  const routes = { '/sitemap.xml': sitemap(paths), ...pages(...paths) };
  const withAlternates = await site({
    ...routes,
    ...Object.fromEntries(paths.map((path) => [`${path}.md`, `# Alternate ${path}`])),
  });
  expect(
    Object.values((await fetched(withAlternates, '/docs/a')).texts)
      .map((text) => text.trim())
      .sort(),
  ).toEqual(paths.map((path) => `# Alternate ${path}`));
  expect(withAlternates.hits).not.toContain('/docs/e');

  const plain = await site(routes);
  expect((await fetched(plain, '/docs/a')).paths).toEqual(paths);
  expect(plain.hits.filter((path) => path.endsWith('.md'))).toHaveLength(4);
});

test('reads a gzipped sitemap through robots.txt and an index, in one language and version, without the blog', async () => {
  const paths = [
    '/docs/v2/a',
    '/docs/v2/angular/b',
    '/docs/v2/react/b',
    '/docs/v1/a',
    '/docs/a',
    '/fr/docs/v2/a',
    '/blog/news',
    '/pricing',
  ];
  const server = await site({
    '/robots.txt': (origin) => `Sitemap: ${origin}/maps.xml`,
    '/maps.xml': (origin) =>
      `<sitemapindex><sitemap><loc>${origin}/map.gz</loc></sitemap></sitemapindex>`,
    '/map.gz': (origin) => gzipSync(sitemap(paths)(origin)),
    ...pages('/', ...paths),
  });
  const docs = await fetched(server);
  expect(docs.paths).toEqual(['/', '/docs/v2/a', '/docs/v2/angular/b']);
  expect(docs.reasons).toEqual({
    '/docs/v2/react/b': 'it is for another framework',
    '/docs/v1/a': 'it is for another version',
    '/docs/a': 'it is for another version',
    '/fr/docs/v2/a': 'it is in another language',
    '/blog/news': 'it is a blog or marketing page',
    '/pricing': 'it is a blog or marketing page',
  });
});

test('under a page limit, takes the setup first, and a larger limit resumes there', async () => {
  const paths = ['/a', '/b', '/changelog', '/installation'];
  const server = await site({ '/sitemap.xml': sitemap(paths), ...pages('/', ...paths) });
  const few = await fetched(server, '/', { maxPages: 2 });
  expect([few.paths, few.reasons['/a']]).toEqual([
    ['/', '/installation'],
    expect.stringContaining('limit of 2'),
  ]);
  expect((await fetched(server)).paths).toHaveLength(5);
  expect(server.hits.filter((path) => path === '/installation')).toHaveLength(1);
});

test('ends on sitemaps that list sitemaps without end, and refuses one that unzips too large', async () => {
  const server = await site({
    '*': (origin, { url }) =>
      url.endsWith('.xml')
        ? `<sitemapindex><sitemap><loc>${origin}/x${url}</loc></sitemap><sitemap><loc>${origin}/big.gz</loc></sitemap></sitemapindex>`
        : { status: 404 },
    '/big.gz': gzipSync(Buffer.alloc(51e6)),
    '/': page('Home'),
  });
  const { reasons, paths } = await fetched(server);
  expect([paths, reasons['/x/x/x/sitemap.xml'], reasons['/big.gz']]).toEqual([
    ['/'],
    'sitemaps are followed only 3 deep',
    'it is larger than 50 MB',
  ]);
});

test('renders a client-side site, follows its routes, and holds the browser to robots.txt', async () => {
  const app = `
    const show = async () => {
      const name = location.hash.slice(2) || 'home';
      fetch('/private/data').catch(() => {});
      document.querySelector('app-root').innerHTML = '<main>' + (await (await fetch('/content/' + name)).text()) + '</main><nav><a href="#/install">Install</a></nav>';
    };
    show();`;
  const words =
    '<p>Acme UI draws charts for Angular apps, and this page is long enough to say so twice. </p>'.repeat(
      2,
    );
  const server = await site({
    '/robots.txt': 'User-agent: *\nDisallow: /private',
    '/': '<!doctype html><title>Acme</title><app-root></app-root><script src="/main.js"></script>',
    '/main.js': app,
    '/content/home': `<h1>Welcome</h1>${words}`,
    '/content/install': `<h1>Install</h1>${words}<pre>npm i acme-ui</pre>`,
  });
  const docs = await fetched(server);
  expect(docs.texts['/#/install'], JSON.stringify(docs.reasons)).toContain('npm i acme-ui');
  expect(server.hits.filter((path) => /main|private/.test(path))).toEqual(['/main.js']);
});

test('fetches a prerequisite that the docs name, and says how where it cannot', async () => {
  const base = await site({ '/': page('Base') });
  const needs = `<h2>Prerequisites</h2><ul><li>Node.js 20</li><li><code>@fam/no-such-base</code></li></ul>`;
  const server = await site({ '/': page('Installation', needs) });
  const { result } = await fetched(server);
  expect(result).toMatchObject({
    ok: true,
    warnings: [expect.stringContaining('docs fetch @fam/no-such-base --url')],
  });
  const both = await fetched(server, '/', {
    libraries: ['acme-ui@3.0.0'],
    url: [server.url, `@fam/no-such-base=${base.url}`],
  });
  expect(both.result.libraries[1]).toMatchObject({
    name: '@fam/no-such-base',
    pages: 1,
    requiredBy: 'acme-ui',
  });
});

test('takes for a prerequisite only what the docs require', () => {
  const markdown = `# Installation
It requires [Tailwind CSS](https://css.example/docs) 4, and reads the \`warn-and-run\` option.
It does not require \`other-lib\`.
## Prerequisites
- [base-kit](https://base.example/)
- Optionally \`extra-kit\``;
  expect(prerequisitesIn([{ source: '', markdown }], new Map([['tailwind', 'tailwind']]))).toEqual([
    { name: 'tailwind', url: 'https://css.example/docs' },
    { name: 'base-kit', url: 'https://base.example/' },
  ]);
});

test.each([
  ['https://a.example/docs/start/install', '/docs/'],
  ['https://a.example/query/latest/docs/framework/angular/overview', '/query/latest/docs/'],
  ['https://a.example/docs/v2/en/intro', '/docs/v2/en/'],
  ['https://a.example/getting-started/installation/', '/'],
  ['https://a.example/guide/intro.html', '/'],
  ['https://a.example/guide/', '/guide/'],
  ['https://a.example/installation', '/'],
  ['https://me.github.io/project', '/project/'],
  ['https://a.example/en/stable/index.html', '/en/stable/'],
  ['https://raw.githubusercontent.com/me/project/HEAD/docs/a.md', '/me/project/HEAD/'],
])('the docs of %s are under %s', (href, root) => {
  expect(new Scope(new URL(href), ['acme'], '1.0.0', 'en').root.pathname).toBe(root);
});

test.each([
  [{ homepage: 'https://acme.example' }, '', 'https://acme.example'],
  [
    { homepage: 'https://github.com/me/acme#readme' },
    'Read the [documentation](https://acme.example/docs).',
    'https://acme.example/docs',
  ],
  [
    { repository: { url: 'git+ssh://git@github.com/me/acme.js.git', directory: 'libs/ui' } },
    '',
    'https://raw.githubusercontent.com/me/acme.js/HEAD/libs/ui/README.md',
  ],
  [{ repository: 'https://gitlab.example/me/acme' }, '', undefined],
])('finds the URL in %j', (manifest, readme, href) => {
  expect(docsUrlInPackage(manifest, readme)).toBe(href);
});

test('a sitemap gives back any URL, and splitting a file loses no line and splits no code', () => {
  fc.assert(
    fc.property(fc.array(fc.webUrl({ withQueryParameters: true })), (urls) => {
      const xml = `<urlset>${urls.map((url) => `<url><loc> ${url.replaceAll('&', '&amp;')} </loc><image:image><image:loc>x</image:loc></image:image></url>`).join('')}</urlset>`;
      expect(parseSitemap(Buffer.from(xml)).pages.map(({ url }) => url)).toEqual(urls);
    }),
    SEEDED,
  );
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom('# Title', 'Words.', '```sh\n# comment\n```', '## Part')),
      (blocks) => {
        const parts = splitFull(blocks.join('\n'));
        expect(
          parts
            .map(({ text }) => text)
            .join('')
            .trim(),
        ).toBe(blocks.join('\n'));
        expect(parts.filter(({ text }) => text.startsWith('# comment'))).toEqual([]);
      },
    ),
    SEEDED,
  );
});

describe.runIf(hasCorpus)('real files', () => {
  const llms = (name) =>
    parseLlms(read(CORPUS, `llms/${name}.txt`), new URL('https://example.com/llms.txt'));

  test('every sitemap gives each of its URLs', () => {
    for (const name of readdirSync(join(CORPUS, 'sitemaps'))) {
      const body = readFileSync(join(CORPUS, 'sitemaps', name));
      const { pages: found, sitemaps } = parseSitemap(body);
      expect(found.length + sitemaps.length, name).toBe(body.toString().split('<loc>').length - 1);
    }
  });

  test('an index gives each entry, unclosed and bare ones too, and a whole manual is taken as one', () => {
    for (const name of ['angular', 'fasthtml-sample', 'mkdocstrings', 'primeng', 'sinon']) {
      const entries = read(CORPUS, `llms/${name}.txt`)
        .match(/^\s*(- )?\[.*?\]\([^\s)]+/gm)
        .map((line) => line.split('](').at(-1));
      expect(llms(name).links.length, name).toBe(new Set(entries).size);
    }
    expect(llms('angular').links).toContain('https://angular.dev/guide/testing/pipes');
    expect(llms('ng-forge')).toMatchObject({
      hasContent: true,
      links: expect.arrayContaining(['https://ng-forge.com/dynamic-forms/']),
    });
    expect([llms('atemporal').hasContent, llms('primeng').hasContent]).toEqual([true, false]);
  });

  test('a full file becomes its pages, under their own URLs', async () => {
    const server = await site({
      '/llms.txt': read(CORPUS, 'llms/sinon.txt'),
      '/llms-full.txt': read(CORPUS, 'llms/sinon-full.txt'),
    });
    const docs = await fetched(server);
    expect(docs.pages).toBeGreaterThanOrEqual(
      read(CORPUS, 'llms/sinon-full.txt').match(/^url: /gm).length,
    );
    expect(docs.texts['/concepts/spies.md']).toContain('What is a test spy?');
    expect(Buffer.byteLength(readFileSync(docs.reference))).toBeLessThan(60_000);
  });

  test('a sitemap with translations gives one language', async () => {
    const xml = read(CORPUS, 'sitemaps/static-i18n-hreflang.xml');
    const server = await site({
      '/mkdocs-static-i18n/sitemap.xml': (origin) =>
        xml.replaceAll('https://ultrabug.github.io', origin),
      '*': (_, { url }) => (url.endsWith('/') ? page(url) : { status: 404 }),
    });
    const { paths } = await fetched(server, '/mkdocs-static-i18n/');
    expect(paths).toHaveLength(xml.match(/<loc>(?![^<]*\/fr\/)/g).length);
  });
});
