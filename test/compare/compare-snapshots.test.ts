import fc from 'fast-check';
import { expect, test } from 'vitest';
import { instabilityOf, compareSnapshots } from '../../src/compare/compare-snapshots.js';
import { matchItems } from '../../src/compare/match.js';
import { SEEDED } from '../support/files.js';

const item = (text, more = {}) => ({
  path: '/p',
  name: 'p',
  role: 'text',
  text,
  box: [0, 0, 100, 20],
  shown: 1,
  contrast: 21,
  fontSize: 16,
  isBlurred: false,
  looksLikeRole: true,
  isUsable: true,
  isInApp: true,
  style: '',
  ...more,
});
const page = (items, more = {}) => ({ route: '/', hasStarted: true, items, errors: [], ...more });
const kinds = (...args) => compareSnapshots(...args).findings.map(({ kind }) => kind);

const items = fc.array(
  fc
    .tuple(
      fc.constantFrom('', 'Pay', 'Open', 'Order 1', 'Order 2'),
      fc.constantFrom('/p', '/ul/li', '/a'),
      fc.constantFrom(0, 1),
    )
    .map(([text, path, shown]) => item(text, { path, shown })),
  { maxLength: 25 },
);

test('a page is the same as itself', () => {
  fc.assert(
    fc.property(
      items,
      (all) =>
        void expect(compareSnapshots(page(all), page(all))).toEqual({ findings: [], movement: 0 }),
    ),
    SEEDED,
  );
});

test('no item is matched twice', () => {
  fc.assert(
    fc.property(items, items, (before, after) => {
      const matched = matchItems(before, after).filter((at) => at !== undefined);
      expect(new Set(matched).size).toBe(matched.length);
    }),
    SEEDED,
  );
});

test('added content, or a wrapper around all of it, is no harm', () => {
  fc.assert(
    fc.property(items, fc.nat(), (all, at) => {
      const added = all.toSpliced(at % (all.length + 1), 0, item('New'));
      const wrapped = all.map((one) => ({ ...one, path: `/root${one.path}` }));
      expect([...kinds(page(all), page(added)), ...kinds(page(all), page(wrapped))]).toEqual([]);
    }),
    SEEDED,
  );
});

test('any one item that is lost or hidden is found, also among identical ones', () => {
  fc.assert(
    fc.property(items, fc.nat(), (others, seed) => {
      const at = seed % (others.length + 1);
      const all = others.toSpliced(at, 0, item('Pay'));
      expect(kinds(page(all), page(others))).not.toEqual([]);
      expect(
        kinds(page(all), page(all.with(at, item('Pay', { shown: 0, hiddenBy: 'style' })))),
      ).toEqual(['hidden']);
    }),
    SEEDED,
  );
});

test('text that differs by itself may differ, but not be hidden, and a random list may not be emptied', () => {
  const rows = (...texts) => texts.map((text) => item(text, { path: '/li' }));
  const first = page([item('10:01'), ...rows('a', 'b', 'c')]);
  const unstable = new Set(instabilityOf(first, page([item('10:02'), ...rows('d', 'e')])));
  expect(compareSnapshots(first, page([item('10:03'), ...rows('f')]), unstable)).toEqual({
    findings: [],
    movement: 0,
  });
  expect(
    kinds(first, page([item('10:03', { shown: 0, hiddenBy: 'style' }), ...rows('f')]), unstable),
  ).toEqual(['hidden']);
  expect(kinds(first, page([item('10:03')]), unstable)).toEqual(['gone', 'gone', 'gone']);
});

test('a page may gain a query, but not lose one or end up elsewhere', () => {
  const at = (route) => page([], { route });
  expect(kinds(at('/shops?state=CA'), at('/shops?state=CA&lang=en'))).toEqual([]);
  expect(kinds(at('/shops?state=CA'), at('/shops'))).toEqual(['elsewhere']);
  expect(kinds(at('/shops'), at('/login'))).toEqual(['elsewhere']);
  expect(kinds(at('/shops'), at('/#/shops'))).toEqual(['elsewhere']);
});
