import { expect, test } from 'vitest';
import { isPrivateIp, isPrivateLiteral } from '../../src/docs/url.js';
import { proxiesIn } from '../../src/docs/net/proxy.js';
import { fetched, site, withOwnHome } from '../support/docs.js';
import { write } from '../support/files.js';

withOwnHome();

test.each([
  ['64:ff9b::5db8:d822', false, false],
  ['64:ff9b:1::5db8:d822', false, false],
  ['64:ff9b::10.0.0.1', true, true],
  ['64:ff9b::7f00:1', true, true],
  ['198.18.0.7', false, true],
  ['::ffff:198.19.255.1', false, true],
  ['198.20.0.1', false, false],
])(
  '%s is private as the answer for a name: %s, and written in a URL: %s',
  (ip, asAnswer, asLiteral) => {
    expect([isPrivateIp(ip), isPrivateLiteral(ip)]).toEqual([asAnswer, asLiteral]);
  },
);

test('a proxy needs no scheme, and a bad one is refused by its name alone', () => {
  expect(
    proxiesIn({ HTTP_PROXY: ' proxy.example:8080', https_proxy: 'me:pw@proxy.example:1' }),
  ).toEqual({
    httpProxy: 'http://proxy.example:8080',
    httpsProxy: 'http://me:pw@proxy.example:1',
  });
  expect(() => proxiesIn({ HTTPS_PROXY: 'ftp://me:hunter2@proxy.example' })).toThrow(
    /^HTTPS_PROXY is not(?!.*hunter2)/,
  );
});

test("follows a redirect in raw UTF-8, with the settings' user agent", async () => {
  write(process.env.FAM_INTEGRATE_HOME, {
    'settings.json': { delay: 0, userAgent: 'acme/1 (ops)' },
  });
  const server = await site({
    '/a.md': { status: 302, headers: { location: Buffer.from('/größe.md').toString('latin1') } },
    [encodeURI('/größe.md')]: (_, { headers }) => `# For ${headers['user-agent']}`,
  });
  expect(Object.values((await fetched(server, '/a.md')).texts)).toEqual(['# For acme/1 (ops)']);
});
