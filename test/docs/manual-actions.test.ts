import { expect, test } from 'vitest';
import { manualActionSentences } from '../../src/docs/manual-actions.js';
import { renderReference } from '../../src/docs/reference.js';

const page = (markdown, source = 'https://example.com/docs') => ({ source, markdown });
const asks = (sentence) => manualActionSentences({ sitePages: [page(sentence)] }).length > 0;

function actions(docs) {
  const whole = { name: 'a', package: 'a', version: '1.0.0', sitePages: [], skipped: [], ...docs };
  return renderReference(whole, undefined, new Date())
    .split('## Required Manual Actions\n\n')[1]
    .trim();
}

test('notices ordinary ways to ask for a key or an account', () => {
  const sentences = [
    'An API key is required.',
    'Sign up to get your access token.',
    "If you don't have an account yet, create one first.",
    'Generate a token under Settings and pass it to the widget.',
    'Register your application in the Acme portal to receive a client ID.',
    'The widget will not load without a licence key.',
    'You will need a Mapbox access token.',
    'An access token is required to load tiles.',
    'Requires a free Acme account.',
    'Replace `YOUR_KEY` with your publishable key.',
    'No account is needed, but a **site key** is required.',
    'Your project ID can be found in the Acme dashboard.',
    'Contact sales to obtain a license key.',
    'Production use requires a commercial license.',
    'Sign up at https://acme.example first.',
    'You must have an Acme account to use this.',
    'All requests must be authenticated with an API key.',
    'To use the SDK you need credentials from Acme.',
    '## Prerequisites\n\n- Node 20\n- An Acme account',
  ];
  expect(sentences.filter((sentence) => !asks(sentence))).toEqual([]);
});

test('takes neither a denial, nor code, nor what an app does at run time for a task', () => {
  const sentences = [
    'No account or API key is needed.',
    'You do not need an API key.',
    'An API key is not required.',
    'It works without an API key.',
    'Use it without creating an account.',
    'Call getToken() to get the access token.',
    'Create an injection token for the options.',
    'Each item needs a unique key.',
    'The translation key is required.',
    'Users can create an account with their e-mail.',
    'Register your component in the module.',
    'Render it in the dashboard component.',
    'The overlay is rendered in the portal.',
    'Open the developer console to see the logs.',
    '```ts\n// You need an API key.\n```',
    '# Acme\n## Contributing\nYou need a GitHub account.',
  ];
  expect(sentences.filter(asks)).toEqual([]);
});

test('searches the pages that the reference does not quote', () => {
  const otherPages = () => [page('You need an API key.', 'https://example.com/maps')];
  expect(actions({ sitePages: [page('Hello.')], otherPages })).toBe(
    'From https://example.com/maps:\n\n> You need an API key.',
  );
});

test('says what was not read, where that may name an action', () => {
  const sitePages = [page('## Install\nRun it.')];
  const without = (path, more) => ({
    sitePages,
    skipped: [{ url: `https://example.com/${path}`, reason: 'no', ...more }],
  });
  expect(actions(without('api/chart', { isOverLimit: true }))).toBe('None.');
  expect(actions(without('getting-started', { isMissing: true }))).toMatch(
    /^Not known.*getting-started$/,
  );
  expect(actions(without('maps', { isFault: true }))).toMatch(/^Not known.*maps$/);
  expect(actions({ ...without('maps'), sitePages: [page('Hello.')] })).toMatch(/^Not known/);
  expect(actions({ ...without('setup'), sitePages: [page('Get an API key.')] })).toMatch(
    /> Get an API key.\n\nThere may be more.*setup$/,
  );
  expect(actions({ readme: page('See the site.', 'README') })).toMatch(/^Not known/);
  expect(actions({ readme: page('## Install\n```sh\nnpm i a\n```', 'README') })).toBe('None.');
});
