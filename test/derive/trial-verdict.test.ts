import { expect, test } from 'vitest';
import { withActions, withoutActions } from '../../src/record/actions.js';
import { assertsBehavior } from '../../src/recipes/schema.js';
import { judgeTrial } from '../../src/stages/build/trial-verdict.js';

const NONE = { isEmpty: true, assetFolders: [] };
const PROVIDER = { hasCode: true, assetFolders: [] };
const STYLES = { hasStyles: true, assetFolders: [] };
const RENDERED = { appearance: { elements: 3, isVisible: true } };
const UNSTYLED = { appearance: { elements: 3, isVisible: true, isUnstyled: true } };
const STYLED = { styleDifference: { selector: 'p.a', property: 'float', without: 'none' } };
const FAILED = { problems: ['The browser reports: probe-0 threw in /tmp/x'] };

const tried = (kind, seen = {}, isMain = true) => ({
  use: {
    kind,
    subject: 'Acme',
    isMain,
    proof: {
      template: '<acme-a></acme-a>',
      expect: [{ selector: 'p', says: 'it runs' }],
      isTrial: true,
    },
  },
  seen: { problems: [], loadedFiles: [], blocked: [], ...seen },
});

test.each([
  ['a component that only the setup styles', [tried('view', STYLED)], STYLES],
  [
    'a service that only injects with the setup',
    [tried('service', { needsProviders: true })],
    PROVIDER,
  ],
  ['a component that renders and needs no setup', [tried('view', RENDERED)], NONE],
  ['a main service that needs no setup', [tried('service')], NONE],
  ['a call that needs no setup', [tried('call', {}, false)], NONE],
  ['markup that a CSS package styles', [tried('markup', STYLED)], STYLES],
  [
    'a component that loads a copied file',
    [tried('view', { ...RENDERED, loadedFiles: ['lib/a.js'] })],
    { assetFolders: ['lib'] },
  ],
])('%s works', (_, uses, setUp) => {
  const { kept, notTried } = judgeTrial(uses, setUp);
  expect([assertsBehavior(kept.proof), notTried]).toEqual([true, undefined]);
});

test.each([
  ['a component that the stylesheet does not change', [tried('view', RENDERED)], STYLES],
  ['a service that injects without the provider too', [tried('service')], PROVIDER],
  [
    'a component that renders nothing',
    [tried('view', { appearance: { elements: 1, isVisible: true } })],
    NONE,
  ],
  ['an unstyled component', [tried('view', { ...UNSTYLED, needsProviders: true })], PROVIDER],
  [
    'a service whose stylesheet is not loaded',
    [tried('service')],
    { ...NONE, omitsStylesheet: true },
  ],
  [
    'a service beside a component that fails',
    [tried('view', FAILED), tried('service', { needsProviders: true })],
    PROVIDER,
  ],
  ['a minor service', [tried('service', {}, false)], NONE],
  ['the stylesheet of a script that was not called', [tried('markup', STYLED, false)], STYLES],
  ['a library with nothing to try', [], NONE],
])('%s is not said to work, and no error of the probe is shown', (_, uses, setUp) => {
  const { kept, notTried } = judgeTrial(uses, setUp);
  expect(kept !== undefined && assertsBehavior(kept.proof)).toBe(false);
  expect(notTried).toMatch(/\w/);
  expect(notTried).not.toMatch(/probe|tmp/);
});

test('the checklist says what was not tried, and that line goes with the library', () => {
  const text = withActions(undefined, 'acme', [], 'Acme was not shown to work.');
  expect(text).toContain('Acme was not shown to work.');
  expect(text).not.toContain('Nothing to do');
  expect(withoutActions(text, 'acme')).toBeUndefined();
});
