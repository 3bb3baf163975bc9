import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { directivesOf, parseRobots } from '../../src/docs/net/robots.js';
import {
  CORPUS,
  fetched,
  hasCorpus,
  links,
  page,
  site,
  updated,
  withOwnHome,
} from '../support/docs.js';

withOwnHome();

test.runIf(hasCorpus)('robots.txt is read as the standard cases say', () => {
  const cases = JSON.parse(readFileSync(join(CORPUS, 'robots/cases.json'), 'utf8')).filter(
    ({ standard }) => standard,
  );
  const wrong = cases.filter(({ robotsBase64, userAgent, url, allowed }) => {
    const href = new URL(url);
    return (
      parseRobots(href.origin, Buffer.from(robotsBase64, 'base64'), userAgent).allows(href) !==
      allowed
    );
  });
  expect(cases).toHaveLength(124);
  // Each expects a raw character to differ from its percent-encoding. A parsed URL has only the latter.
  expect(wrong.map(({ id }) => id)).toEqual(['non-ascii-paths-2-2', 'non-ascii-paths-3-2']);
});

test('obeys its own group, also on a redirect, and says who it is', async () => {
  const agents = new Set();
  const server = await site({
    '/robots.txt':
      'User-agent: *\nDisallow: /\n\nUser-agent: FAM-Integrate\nDisallow: /private\nAllow: /private/*.html$',
    '/': (_, { headers }) =>
      agents.add(headers['user-agent']) &&
      page('Home', links('/private/a', '/private/b.html', '/away', '/gone')),
    '/away': { status: 302, headers: { location: '/private/c' } },
    '/private/b.html': page('B'),
    '/gone': { status: 410 },
  });
  expect(await fetched(server)).toMatchObject({
    paths: ['/', '/private/b.html'],
    reasons: {
      '/private/a': 'robots.txt disallows it',
      '/away': 'robots.txt disallows it',
      '/gone': 'the site answered HTTP 410',
    },
  });
  expect(server.hits.filter((path) => path.startsWith('/private'))).toEqual(['/private/b.html']);
  expect([...agents]).toEqual([expect.stringMatching(/^fam-integrate\/\d/)]);
});

test.each([
  [403, 1],
  [503, 0],
])('a robots.txt that answers %i leaves %i pages', async (status, pages) => {
  const server = await site({ '/robots.txt': { status }, '/': page('Home') });
  expect((await fetched(server)).pages).toBe(pages);
  expect(server.hits.includes('/')).toBe(pages > 0);
});

test('keeps no noindex page, and follows no nofollow link', async () => {
  const meta = (name, content) => `<meta name="${name}" content="${content}">`;
  const server = await site({
    '/': page('Home', links('/hidden', '/closed', '/header', '/theirs')),
    '/hidden': page('Hidden', links('/through'), meta('ROBOTS', 'noindex, follow')),
    '/closed': page('Closed', links('/behind'), meta('fam-integrate', 'nofollow')),
    '/header': { body: page('Header'), headers: { 'x-robots-tag': 'fam-integrate: noindex' } },
    '/theirs': {
      body: page('Theirs', '', meta('googlebot', 'none')),
      headers: { 'x-robots-tag': 'otherbot: noindex, nofollow' },
    },
    '/through': page('Through'),
  });
  expect((await fetched(server)).paths).toEqual(['/', '/closed', '/theirs', '/through']);
  expect(server.hits).not.toContain('/behind');
});

test('the name of a directive with a value is not taken for a user agent', () => {
  expect(
    directivesOf('unavailable_after: Fri, 25 Jun 2010 15:00:00 GMT, max-snippet: 5, noindex', []),
  ).toEqual({ noindex: true, nofollow: false });
});

test('keeps a page once, under its canonical URL, unless all pages name the same one', async () => {
  const canonical = (path) => `<link rel="canonical" href="${path}">`;
  const server = await site({
    '/': page('Home', links('/a?tab=1', '/a?tab=2', '/b'), canonical('/')),
    '/a?tab=1': page('A', 'one', canonical('/a')),
    '/a?tab=2': page('A', 'two', canonical('/a')),
    '/b': page('B', '', canonical('/')),
  });
  expect((await fetched(server)).paths).toEqual(['/', '/a', '/b']);
});

test('remembers a permanent redirect, but not a temporary one', async () => {
  const to = (status, location) => ({ status, headers: { location } });
  const server = await site({
    '/': page('Home', links('/old', '/brief')),
    '/old': to(308, '/new'),
    '/brief': to(307, '/other'),
    '/new': page('New'),
    '/other': page('Other'),
  });
  await fetched(server);
  expect((await updated(server)).paths).toEqual(['/', '/new', '/other']);
  expect(['/old', '/brief'].map((path) => server.hits.includes(path))).toEqual([false, true]);
});

test('waits as Crawl-delay and Retry-After say, and gives up on a page with its reason', async () => {
  const times = [];
  const routes = {
    '/robots.txt': 'User-agent: *\nCrawl-delay: 0.1',
    '/llms.txt': '- [A](/a.md)\n- [B](/b.md)',
    '/a.md': () =>
      times.push(performance.now()) === 1
        ? { status: 429, headers: { 'retry-after': '1' } }
        : '# A',
    '/b.md': { status: 500 },
  };
  const server = await site(routes);
  const start = performance.now();
  const docs = await fetched(server);
  expect([docs.paths, docs.reasons['/b.md']]).toEqual([['/a.md'], 'the site answered HTTP 500']);
  expect(server.hits.filter((path) => path === '/b.md')).toHaveLength(2);
  // Only lower bounds, which a slow machine cannot break.
  expect(times[1] - times[0]).toBeGreaterThan(990);
  expect(times[0] - start).toBeGreaterThan(290);
});

test('writes nothing outside its folder, whatever a URL holds, and leaves other sites alone', async () => {
  const other = await site({});
  const odd = [
    '/..%2F..%2Fescape',
    '/%2e%2e/%5C..%5Cup',
    '/con/aux',
    `/${'long'.repeat(200)}`,
    '/A',
    '/a',
  ];
  const server = await site({
    '*': (_, { url }) =>
      /\.(txt|xml|gz|md)$/.test(url)
        ? { status: 404 }
        : page(url, links(...odd, other.url, '/leave', `/${'x'.repeat(2100)}`)),
    '/leave': { status: 302, headers: { location: other.url } },
  });
  const docs = await fetched(server);
  const files = readdirSync(process.env.FAM_INTEGRATE_HOME, { recursive: true }).filter((path) =>
    path.endsWith('.md'),
  );
  expect(files).toHaveLength(odd.length + 1);
  expect(
    files.filter((path) => !/^cache\/docs\/acme-ui\/2\.1\.0\/pages\/[\w/-]+\.md$/.test(path)),
  ).toEqual([]);
  expect(Object.values(docs.reasons).join()).toContain('longer than 2048');
  expect(other.hits).toEqual([]);
});
