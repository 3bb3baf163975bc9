import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

import { whyNotDocs } from '../../src/docs/page-checks.js';
import { extractHtml } from '../../src/docs/extract/html-page.js';
import { renderReference } from '../../src/docs/reference.js';
import { CORPUS, hasCorpus } from '../support/docs.js';
import { read, SEEDED } from '../support/files.js';

const SECTIONS = [
  'Overview',
  'Installation & Setup',
  'Core Concepts',
  'API Reference',
  'Common Usage Patterns',
  'Error Handling',
  'Best Practices',
  'Required Manual Actions',
];

function reference(markdown, more = {}) {
  const sitePages =
    markdown === undefined ? [] : [{ source: 'https://example.com/docs', markdown }];
  const docs = {
    name: 'acme',
    package: 'acme',
    version: '1.0.0',
    angularMajor: 21,
    sitePages,
    skipped: [],
    ...more,
  };
  const text = renderReference(
    docs,
    { steps: ['install acme'], actions: [] },
    new Date('2026-01-02'),
  );
  const parts = text.split(/^## (.*)\n/m).slice(1);
  const titles = parts.filter((_, index) => index % 2 === 0);
  return {
    text,
    titles,
    ...Object.fromEntries(titles.map((title, index) => [title, parts[index * 2 + 1].trim()])),
  };
}

test('files each passage under its section, with its source', () => {
  const page =
    '# Acme\nCharts.\n## Install\n### 2. Use the CLI\n```sh\n# comment\nnpm i acme\n```\n## Troubleshooting\nRestart.\n## License\nMIT';
  const result = reference(page);
  expect(result.text).toMatch(
    /^# acme\n\nVersion: 1.0.0\nSource: https:\/\/example.com\/docs\nGenerated: 2026-01-02\n/,
  );
  expect(result.Overview).toContain('> Charts.');
  expect(result['Installation & Setup']).toContain('> # comment\n> npm i acme');
  expect(result['Error Handling']).toBe(
    'From https://example.com/docs, "Troubleshooting":\n\n> Restart.',
  );
  expect(result['Best Practices']).toBe('The sources that were read do not cover this.');
  expect(result.text).not.toContain('MIT');
});

test('says None. only where the docs were searched and name no action', () => {
  const actions = (...args) => reference(...args)['Required Manual Actions'];
  const unread = { skipped: [{ url: 'https://example.com', reason: 'it is a login page' }] };
  expect(actions('You do not need an API key.')).toBe('None.');
  expect(actions('Hello. Then [create an account](x) with us.')).toContain(
    '> Then create an account with us.',
  );
  expect(actions(undefined, { ...unread, readme: { source: 'README', markdown: 'Hi' } })).toMatch(
    /^Not known/,
  );
  expect(actions(undefined)).toMatch(/^Not known/);
  expect(reference(undefined, unread).text).toContain(
    'Not read: https://example.com (it is a login page)',
  );
});

test('says which version each source describes', () => {
  const page = (source, version) => ({ source, markdown: 'Hi', version });
  const { text } = reference(undefined, {
    sitePages: [page('https://a/1.0', '1.0'), page('https://a/2', '2'), page('https://a/now')],
    readme: page('README', '1.0.0'),
  });
  expect(text.match(/^Describes .*/gm)).toEqual([
    'Describes 1.0: https://a/1.0',
    'Describes 2, not 1.0.0: https://a/2',
    "Describes the site's current version, which may not be 1.0.0: https://a/now",
    'Describes 1.0.0: README',
  ]);
});

test('keeps tags in inline code, and drops those that decorate', () => {
  const code = '`<a x>b</a>`, `` <img src="`"> ``, `<!-- c -->` and <p-select>';
  expect(
    reference(`<p align="center"><img src="logo.png"><hr />Write ${code}.</p>`).Overview,
  ).toContain(`> Write ${code}.`);
});

test('spends no bytes on the padding of tables, or on the lines that badges leave', () => {
  const table = '| Name      | Use |\n| --------- | --: |\n| `a  b`    | c   |';
  const badges =
    '<div>\n One\n <img src="a.png">\n <img src="b.png">\n <img src="c.png">\n Two\n</div>';
  const { Overview } = reference(`${table}\n\n${badges}`);
  expect(Overview).toContain('> | Name | Use |\n> | --- | --: |\n> | `a  b` | c |');
  expect(Overview).toMatch(/> One\n> *\n> +Two/);
});

test('has the same sections and stays under 60 kB, whatever the docs hold', () => {
  const piece = fc.constantFrom(
    '\n',
    '\r',
    '\u2028',
    '## Overview',
    '## API',
    '## Usage',
    '```',
    '{{api}}',
    '\x1b[2J',
    'Get an API key. ',
    `\n\n${'é'.repeat(4000)}\n\n`,
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 200, size: 'max' }), (pieces) => {
      const { text, titles } = reference(pieces.join(''), { description: pieces.join('') });
      expect(titles).toEqual(SECTIONS);
      expect(Buffer.byteLength(text)).toBeLessThan(60_000);
      expect(text).not.toContain('\x1b');
    }),
    { ...SEEDED, numRuns: 50 },
  );
});

describe.runIf(hasCorpus)('real docs', () => {
  const verdict = (path, name) => {
    const url = new URL('https://example.com/docs/');
    const page = extractHtml({
      url,
      contentType: 'text/html',
      body: readFileSync(join(CORPUS, 'sites', path)),
    });
    return whyNotDocs(page, url, [name]);
  };

  test.each([
    ['docusaurus/transloco-installation.html', '@jsverse/transloco'],
    ['docusaurus/apollo-angular-network.html', 'apollo-angular'],
    ['gitbook/redux-usage-with-react.html', 'redux'],
    ['mkdocs-material/mkdocstrings-usage.html', 'mkdocstrings'],
    ['nextra/wyw-in-js-vite.html', '@wyw-in-js/vite'],
    ['sphinx/msgspec-benchmarks.html', 'msgspec'],
    ['starlight/ngxtension-installation.html', 'ngxtension'],
    ['vitepress/kachina-getting-started.html', 'kachina'],
  ])('takes %s for documentation', (path, name) => {
    expect(verdict(path, name)).toBeUndefined();
  });

  test('takes a site that is rendered in the browser for a shell', () => {
    expect(verdict('angular-shell/ngx-markdown-index.html', 'ngx-markdown')).toContain(
      'empty shell',
    );
  });

  test('makes a well-formed reference of every guide', () => {
    for (const guide of readdirSync(join(CORPUS, 'guides'))) {
      expect(reference(read(CORPUS, `guides/${guide}`)).titles).toEqual(SECTIONS);
    }
    const result = reference(read(CORPUS, 'guides/angular-tailwind.md'));
    expect(result['Installation & Setup']).toContain('.postcssrc.json');
    expect(result['Required Manual Actions']).toBe('None.');
    expect(reference(read(CORPUS, 'guides/auth0-angular.md'))['Required Manual Actions']).toContain(
      'Dashboard',
    );
  });
});
