import fc from 'fast-check';
import { marked } from 'marked';
import { expect, test } from 'vitest';
import { openActions, withActions, withoutActions } from '../../src/record/actions.js';
import { oneLine } from '../../src/system/text.js';
import { SEEDED } from '../support/files.js';

const action = (what) => ({ when: 'Now', what, errorIfSkipped: '401', verification: 'Sign in.' });

test("keeps the user's ticks and notes when more is added", () => {
  const first = withActions(withActions(undefined, 'auth', [action('Get a key')]), 'ui', []);
  const mine = first.replace('- [ ] Get a key', '- [X] Get a key (in the vault)\n  My note.');
  const next = withActions(mine, 'auth', [action('Get a key'), action('Add a domain')]);

  expect(next).toContain(
    '- [X] Get a key (in the vault)\n  My note.\n  - When: Now\n  - If skipped: 401',
  );
  expect(next).toMatch(/Add a domain[^]*## ui\n\nNothing to do by hand.\n$/);
  expect(openActions(next)).toEqual([{ library: 'auth', what: 'Add a domain' }]);
});

test('finds open items however the file was saved, but not in code', () => {
  const text = '## ui\r* [\u00a0] One\r```\r- [ ] Sample\r```\r\n1. [] Two';
  expect(openActions(text).map(({ what }) => what)).toEqual(['One', 'Two']);
});

test('keeps any text an inert item that reads back the same, and adds it once', () => {
  const piece = fc.constantFrom(
    '<img src=x>',
    '\n## x\n- [ ] y',
    '[a](b)',
    '`',
    '\\',
    '{{when}}',
    '$&',
    ' ',
    'word',
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const what = `Do ${pieces.join('')}.`;
      const text = withActions(undefined, 'lib', [action(what)]);
      expect(openActions(text)).toEqual([{ library: 'lib', what: oneLine(what) }]);
      expect(marked.parse(text)).not.toMatch(/<img|<a |<code/);
      expect(withActions(text, 'lib', [action(what)])).toBe(text);
    }),
    SEEDED,
  );
});

test('finds an action by its id after it is reworded, and keeps the id out of its text', () => {
  const text = withActions(undefined, 'auth', [{ ...action('Get a key'), id: 'key' }]);
  expect(openActions(text)).toEqual([{ library: 'auth', what: 'Get a key' }]);
  expect(withActions(text, 'auth', [{ ...action('Create a token'), id: 'key' }])).toBe(text);
  expect(withActions(text, 'auth', [{ ...action('Create a token'), id: 'token' }])).not.toBe(text);
  expect(withoutActions(text, 'auth')).toBeUndefined();
});

test('finds a reworded action that the first release wrote without an id', () => {
  const old =
    "## auth0\n\n- [x] In the Auth0 dashboard, add the app's address to Allowed Callback URLs, Allowed Logout URLs and Allowed Web Origins.\n";
  expect(withActions(old, 'auth0', [{ ...action('Reworded'), id: 'auth0-allowed-urls' }])).toBe(
    old,
  );
  expect(withActions(old, 'auth0', [{ ...action('Reworded'), id: 'auth0-settings' }])).not.toBe(
    old,
  );
});
