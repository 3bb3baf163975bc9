import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  appUrlOf,
  isDestructiveRoute,
  findRoute,
  routePatternOf,
  pickMostDifferent,
  parseRoute,
  routeOf,
  urlOf,
} from '../../src/compare/routes.js';
import { SEEDED } from '../support/files.js';

const APP = { url: 'http://127.0.0.1:9/portal/', usesHash: false };
const ROUTES = ['/owners/new', '/owners/:id', '/files/**', '/**'].map((pattern) => ({ pattern }));

test('a route comes back from its URL, with or without hash routing', () => {
  const word = fc.stringMatching(/^[a-z0-9]{1,6}$/);
  fc.assert(
    fc.property(
      fc.array(word, { maxLength: 4 }),
      fc.option(word),
      fc.boolean(),
      (segments, query, usesHash) => {
        const route = `/${segments.join('/')}${query ? `?q=${query}` : ''}`;
        expect(routeOf(urlOf(route, { ...APP, usesHash }), { ...APP, usesHash })).toBe(route);
      },
    ),
    SEEDED,
  );
  expect(
    ['http://127.0.0.1:9/other/', 'http://127.0.0.1:99/portal/', 'mailto:a'].map((url) =>
      routeOf(url, APP),
    ),
  ).toEqual([undefined, undefined, undefined]);
});

test.each([
  'owners?a=1',
  '/owners?a=1',
  '/portal/owners?a=1',
  '//owners?a=1',
  'http://localhost:4200/portal/owners?a=1',
])('reads %s as a route of the app', (text) => expect(parseRoute(text, APP)).toBe('/owners?a=1'));

test('a URL takes the first route that fits, and its kind has none of its values', () => {
  expect(
    ['/owners/new', '/owners/7;tab=a', '/files/a/b', '/x'].map(
      (url) => findRoute(url, ROUTES).pattern,
    ),
  ).toEqual(ROUTES.map(({ pattern }) => pattern));
  expect(routePatternOf('/owners/7?tab=pets&name=Ann', ROUTES)).toBe('/owners/:id?name=&tab=');
});

test('leaves alone what signs out or deletes', () => {
  const risky = [
    '/logout',
    '/auth/sign-out',
    '/account/logOff',
    '/?action=signout',
    '/pets/3/delete',
  ];
  expect(
    [...risky, '/blog/outline', '/deleted', '/catalogout', '/signup'].filter(isDestructiveRoute),
  ).toEqual(risky);
});

test('past the limit, takes one of each kind and of each section first', () => {
  const many = (section) => ['a', 'b', 'c'].map((page) => `/${section}/${page}`);
  const kind = (route) => routePatternOf(route, ROUTES.slice(0, 2));
  const candidates = [
    '/owners/1',
    '/owners/2',
    ...many('docs'),
    ...many('shop'),
    '/owners/1?tab=x',
  ];
  expect(pickMostDifferent(candidates, ['/docs/start'], 4, kind)).toEqual([
    '/owners/1',
    '/shop/a',
    '/docs/a',
    '/shop/b',
  ]);
  expect(pickMostDifferent(candidates, [], 9, kind).at(-1)).toBe('/owners/2');
});

test('follows the router where a base href lacks its last slash', () => {
  const app = appUrlOf('http://127.0.0.1:9/', '/clinic/');
  expect([urlOf('/owners', app), routeOf('http://127.0.0.1:9/clinic/vets', app)]).toEqual([
    'http://127.0.0.1:9/clinic/owners',
    '/vets',
  ]);
});
