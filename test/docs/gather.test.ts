import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { isPrivateIp, publicLookup } from '../../src/docs/url.js';
import { gatherDocs } from '../../src/docs/gather.js';
import { SiteReader } from '../../src/docs/site.js';
import { fetched, links, page, site as siteWith, withOwnHome } from '../support/docs.js';
import { serve } from '../support/files.js';

const GUIDE = `<title>Acme UI</title><nav>Blog Pricing</nav>
  <main><h1>Acme UI</h1><p>See <a href="../more">more</a>.</p>
  <pre class="language-ts"><div>import 'acme-ui';</div><div>  start();<br>stop();</div></pre></main>`;
const contents = {
  manifest: { name: 'acme-ui', version: '1.0.0' },
  paths: new Set(),
  texts: new Map(),
};
const html =
  (body, status = 200) =>
  (_, response) =>
    response.writeHead(status, { 'content-type': 'text/html' }).end(body);

function gather(url, { fromUser = false, version = '1.0.0', angularMajor = 21, ...settings } = {}) {
  const sites = new SiteReader({ offline: false, allowPrivateHosts: true, ...settings });
  return gatherDocs(
    { name: 'acme-ui', package: 'acme-ui', version, angularMajor, contents },
    { urls: [url], fromUser },
    sites,
  ).finally(() => sites.close());
}

withOwnHome();

test('reads a page as Markdown, after a redirect, with exact code and no navigation', async () => {
  const site = await serve((request, response) =>
    request.url === '/'
      ? response.writeHead(301, { location: '/a/b/' }).end()
      : html(GUIDE)(request, response),
  );
  expect((await gather(site.url)).sitePages[0].markdown).toBe(
    `# Acme UI\n\nSee [more](${site.url}/a/more).\n\n\`\`\`ts\nimport 'acme-ui';\n  start();\nstop();\n\`\`\``,
  );
});

test('caches by library version, and serves an offline run from that', async () => {
  const site = await serve(html(GUIDE));
  await gather(site.url);
  expect((await gather(site.url, { offline: true })).sitePages).toHaveLength(1);
  expect((await gather(site.url, { offline: true, version: '2.0.0' })).skipped[0].reason).toContain(
    'offline',
  );
  site.hits.length = 0;
  await gather(site.url, { angularMajor: 22 });
  expect(site.hits).toEqual([]);
});

test('goes from a homepage to its setup pages only, and a later docs fetch reads the rest', async () => {
  const code = '<pre>npm i acme-ui</pre>';
  const site = await siteWith({
    '/': page('Home', code + links('/installation', '/charts')),
    '/installation': page('Install', code),
    '/charts': page('Charts'),
  });
  expect((await gather(site.url)).sitePages.map(({ source }) => source).sort()).toEqual([
    `${site.url}/`,
    `${site.url}/installation`,
  ]);
  expect(site.hits).toEqual(['/robots.txt', '/', '/installation']);
  expect((await fetched(site, '', { libraries: ['acme-ui@1.0.0'] })).pages).toBe(3);
  expect((await gather(site.url, { offline: true })).sitePages).toHaveLength(3);
});

test.each([
  ['HTTP 404', html(GUIDE, 404)],
  [
    'an error page',
    html(`<title>Page Not Found | Acme UI</title><p>${'Acme UI lost it. '.repeat(200)}`),
  ],
  [
    'a login page',
    html(`<h1>Acme UI</h1><p>${'Welcome back. '.repeat(20)}<form><input type=password></form>`),
  ],
  [
    'an empty shell',
    html('<title>Acme UI</title><app-root></app-root><noscript>Enable JavaScript</noscript>'),
  ],
  ['never mentions acme-ui', html(`<p>${'Cheap flights and hotels. '.repeat(20)}`)],
  [
    'not a page but image/png',
    (_, response) => response.writeHead(200, { 'content-type': 'image/png' }).end(),
  ],
  ['more than 5 times', (_, response) => response.writeHead(302, { location: '/again' }).end()],
  ['not an HTTP', (_, response) => response.writeHead(302, { location: 'ftp://127.0.0.1/' }).end()],
  [
    'larger than 4 MB',
    (_, response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(5e6))),
  ],
  ['could not be reached', (request) => request.socket.destroy()],
  ['did not answer in time', () => undefined],
])('skips a page and says why: %s', async (reason, handler) => {
  const { sitePages, skipped } = await gather((await serve(handler)).url);
  expect(sitePages).toEqual([]);
  expect(skipped[0].reason).toContain(reason);
});

test('takes a guide about signing in for a guide', async () => {
  const site = await serve(
    html('<title>Login | Acme UI</title><h1>Login</h1><pre>auth.login()</pre>'),
  );
  expect((await gather(`${site.url}/login`)).sitePages).toHaveLength(1);
});

test('does not contact a private address by default, however it is spelt', async () => {
  const site = await serve(html(GUIDE));
  for (const host of ['127.0.0.1', 'localhost', '2130706433', '[::ffff:127.0.0.1]']) {
    const url = site.url.replace('127.0.0.1', host);
    expect((await gather(url, { allowPrivateHosts: false })).skipped[0].reason).toContain(
      '--allow-private-hosts',
    );
    await expect(gather(url, { allowPrivateHosts: false, fromUser: true })).rejects.toMatchObject({
      code: 'invalid-url',
    });
  }
  expect(site.hits).toEqual([]);
});

test('refuses a private address again when the connection resolves it', async () => {
  const error = await new Promise((resolve) => publicLookup('localhost', {}, resolve));
  expect(error.message).toContain('private address');
});

test('tells private addresses from public ones', () => {
  expect(
    ['10.1.2.3', '172.16.0.1', '192.168.0.1', '169.254.0.1', '0.0.0.0', '::1', 'fd00::1'].every(
      isPrivateIp,
    ),
  ).toBe(true);
  expect(['172.32.0.1', '2600::1'].some(isPrivateIp)).toBe(false);
});

test('refuses a URL with a password, without repeating it', async () => {
  await expect(gather('http://me:hunter2@127.0.0.1/', { fromUser: true })).rejects.toThrow(
    '--url http://127.0.0.1/ cannot be used: it holds a user name or password',
  );
});

test('goes through the proxy that the environment names', async () => {
  const [site, proxy] = [await serve(html(GUIDE)), await serve(html('', 502))];
  for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, undefined);
  vi.stubEnv('HTTP_PROXY', proxy.url);
  await gather(site.url);
  expect([site.hits.length, proxy.hits.length > 0]).toEqual([0, true]);
});
