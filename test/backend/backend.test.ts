import { execa } from 'execa';
import { expect, test } from 'vitest';
import { Backend } from '../../src/backend/backend.js';
import { routeRequest } from '../../src/backend/gateway.js';
import { readProxyConfig } from '../../src/backend/proxy-config.js';
import { readStorageState } from '../../src/backend/storage-state.js';
import { Runner } from '../../src/system/runner.js';
import { loopbackOnly } from '../../src/verify/offline.js';
import { folder, serve } from '../support/files.js';

const APP = 'http://127.0.0.1:1';

async function proxyFrom(name, content) {
  const cwd = folder({ [name]: content });
  return readProxyConfig(cwd, name, new Runner({ cwd }));
}

async function ask(backend, url, more = {}, origin = APP) {
  const request = {
    method: 'GET',
    url: new URL(url, origin),
    headers: {},
    resourceType: 'fetch',
    ...more,
  };
  const { action, reply } = await routeRequest(request, origin, backend, true);
  return reply ? `${reply.status} ${reply.body}` : action;
}

test.each([
  [
    'proxy.json',
    '\ufeff{ // ours\r\n "/api": { "target": "http://localhost:3/v2", "pathRewrite": { "^/api": "" }, }, }',
  ],
  [
    'proxy.cjs',
    "console.log('loading'); module.exports = [{ context: ['/x', '/api/**'], target: 'http://localhost:3/v2', pathRewrite: (path) => path.slice(4) }];",
  ],
  [
    'proxy.mjs',
    "export default { '^/api/': { target: 'http://localhost:3/v2', rewrite: (path) => path.replace('/api', '') } };",
  ],
])('reads the proxy config %s', async (name, content) => {
  const rules = await proxyFrom(name, content);
  const rule = rules.find(({ matches }) => matches('/api/a/b?c=/d'));
  expect([rule.target.href, rule.rewrite('/api/a')]).toEqual(['http://localhost:3/v2', '/a']);
  expect(rules.some(({ matches }) => matches('/assets/api'))).toBe(false);
});

test.each([
  ['proxy.json', '{ "/api": { "target": "nowhere" } }'],
  ['proxy.js', 'throw new Error("no")'],
])('names the file %s where it cannot be used', async (name, content) => {
  await expect(proxyFrom(name, content)).rejects.toMatchObject({
    code: 'invalid-proxy-config',
    message: expect.stringContaining(name),
  });
});

test('asks once while recording, then replays on any port and for a nearby query', async () => {
  const server = await serve((request, response) => response.end(request.url));
  const backend = new Backend({
    proxy: await proxyFrom('p.json', { '/api': { target: server.url } }),
  });
  backend.isRecording = true;
  const urls = [
    '/api/a?page=1&at=5',
    '/api/a?page=1&at=5',
    '/api/a?page=2&at=5',
    `${server.url}/direct`,
  ];
  await Promise.all(urls.map((url) => ask(backend, url)));
  expect(await ask(backend, '/api/a', { method: 'DELETE' })).toBe('fail');
  backend.isRecording = false;
  expect(await ask(backend, '/api/a?page=2&at=77', {}, 'http://127.0.0.1:2')).toBe(
    '200 /api/a?page=2&at=5',
  );
  expect([
    await ask(backend, urls[3]),
    await ask(backend, '/api/new'),
    await ask(backend, '/main.js'),
  ]).toEqual(['200 /direct', 'fail', 'serve']);
  expect(server.hits).toHaveLength(3);
});

test('a replay does not hide a lost token', async () => {
  const server = await serve((_, response) => response.end('mine'));
  const backend = Object.assign(new Backend(), { isRecording: true });
  await ask(backend, server.url, { headers: { authorization: 'Bearer a' } });
  backend.isRecording = false;
  expect([
    await ask(backend, server.url, { headers: { authorization: 'Bearer b' } }),
    await ask(backend, server.url),
  ]).toEqual(['200 mine', '401 ']);
});

test('an outside host is not asked without consent, and its stylesheets and images are mocked', async () => {
  const backend = Object.assign(
    new Backend({ proxy: await proxyFrom('p.json', { '/api': 'https://api.shop.invalid' }) }),
    { isRecording: true },
  );
  expect([await ask(backend, '/api/a'), await ask(backend, 'https://data.shop.invalid/a')]).toEqual(
    ['fail', 'fail'],
  );
  expect([[...backend.refusedHosts], [...backend.silentOrigins]]).toEqual([
    ['api.shop.invalid', 'data.shop.invalid'],
    [],
  ]);
  expect(await ask(backend, 'https://cdn.invalid/a.css', { resourceType: 'stylesheet' })).toBe(
    '200 ',
  );
  expect(await ask(backend, 'https://cdn.invalid/a.png', { resourceType: 'image' })).toMatch(
    /^200 <svg/,
  );
  expect(
    new Backend({ allowedHosts: ['api.shop.invalid'] }).mayReach(
      new URL('https://api.shop.invalid:8443'),
    ),
  ).toBe(true);
});

test("sends a host only its own cookies, and hides them and the answers' values", async () => {
  const server = await serve((request, response) =>
    response.end(JSON.stringify({ sent: request.headers.cookie, name: 'Quillon' })),
  );
  const cookies = [
    { name: 'own', value: 'crumb-1', domain: 'localhost' },
    { name: 'other', value: 'crumb-2', domain: '.login.invalid' },
    { name: 'old', value: 'crumb-3', domain: 'localhost', expires: 1 },
  ];
  const user = readStorageState(folder({ 'user.json': { cookies } }), 'user.json');
  const backend = Object.assign(new Backend({ user }), { isRecording: true });
  expect(await ask(backend, server.url)).toContain('"sent":"own=crumb-1"');
  expect(backend.privateText.mask('No pet for Quillon with crumb-2')).toBe(
    'No pet for [hidden] with [hidden]',
  );
});

test.each(['{}', '[]', '{ "cookies": [{ "name": 1 }] }'])(
  'refuses %s as a storage state',
  (text) => {
    expect(() => readStorageState(folder({ 'user.json': text }), 'user.json')).toThrow(
      /user\.json is not in Playwright's format/,
    );
  },
);

test('an offline build reaches loopback, and no other host, from any of its threads', async () => {
  const server = await serve((_, response) => response.end('here'));
  const code = `Promise.all(['${server.url}', 'http://api.shop.invalid'].map((url) => fetch(url).then((reply) => reply.text(), (error) => error.cause.message))).then((all) => console.log(all.join()))`;
  const script = `new (require('worker_threads').Worker)(${JSON.stringify(code)}, { eval: true, execArgv: [], env: { ...process.env } })`;
  const { stdout } = await execa(process.execPath, ['-e', script], { env: loopbackOnly() });
  expect(stdout).toBe('here,api.shop.invalid is not reached during a proof');
});
