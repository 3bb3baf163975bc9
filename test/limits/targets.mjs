// Each target has the pieces of its syntax, a function that parses one text, and optionally
// the message of an expected error that is not an IntegrateError.
import * as css from '../../dist/src/apply/edits/css.js';
import { removeLinks } from '../../dist/src/apply/edits/html.js';
import { hoistUses } from '../../dist/src/apply/edits/sass.js';
import { atRulesIn, classesDefinedIn } from '../../dist/src/code/stylesheet.js';
import { parseRequirement } from '../../dist/src/dependencies/python-requirement.js';
import { derive } from '../../dist/src/derive/derive.js';
import { extractText } from '../../dist/src/docs/extract/text-page.js';
import { parseLlms, splitFull } from '../../dist/src/docs/find/llms.js';
import { parseSitemap } from '../../dist/src/docs/find/sitemap.js';
import { pagesInPackage } from '../../dist/src/docs/gather.js';
import { actionsFromDocs } from '../../dist/src/docs/manual-actions.js';
import { parseRobots } from '../../dist/src/docs/net/robots.js';
import { renderReference } from '../../dist/src/docs/reference.js';
import { parseEntries } from '../../dist/src/memory/entry.js';
import { definitionFrom } from '../../dist/src/recipes/supplied.js';
import { openActions } from '../../dist/src/record/actions.js';
import { parseJson } from '../../dist/src/system/json.js';
import { errorExcerpt } from '../../dist/src/system/text.js';
import { outline } from '../../dist/src/undo/outline.js';
import { readProject } from '../../dist/src/workspace/project.js';

const BRACKETS = [...'()[]{}<>'];
const PLAIN = [' ', '\n', '\n\n', '\t', 'a', 'A', '1', '.', ',', ':', '-', '/', '\\', '"', "'"];
const CODE = [
  ...BRACKETS,
  ...PLAIN,
  '`',
  '/*',
  '//',
  ';',
  '=',
  '...',
  'import ',
  'export ',
  'const a',
];
const MARKDOWN = [
  ...CODE,
  ...['#', '# ', '> ', '- ', '1. ', '  ', '*', '_', '|', '```', '```\n', '~~~', '---\n', '===\n'],
  ...['![', '](', '<!--', '<a ', '<div>', '</a>', '<b>', '{%', ':::', 'https://', '`a.css`'],
  ...['npm i ', 'acme/', 'provideAcme(', 'glob', 'requires ', 'API key ', 'if you use '],
];
const STYLES = [...BRACKETS, ...PLAIN, '/*', '//', ';', '@use ', '@import ', '@media a{', 'url('];

const url = new URL('https://docs.example/guide.md');
const workspace = {
  angularMajor: 22,
  dependencies: new Map(),
  project: readProject({ projects: { shop: { architect: { build: { builder: 'none' } } } } }),
  root: '/nowhere',
};
const host = {
  workspace,
  planned: [],
  spellings: new Map(),
  libraryOf: () => undefined,
  choose: async () => [],
  open: async () => undefined,
};

/** All that a plan does with the files of a package. */
async function planPackage(files) {
  const texts = new Map(
    Object.entries({
      'README.md': '# Acme\n## Setup\n```\nprovideAcme()\n```\n',
      'index.d.ts': 'export declare function provideAcme(options?: object): never[];',
      ...files,
    }),
  );
  const manifest = { name: 'acme', version: '1.0.0', types: 'index.d.ts', main: 'index.js' };
  const contents = { manifest, texts, paths: new Set(texts.keys()) };
  const subject = { name: 'acme', package: 'acme', version: '1.0.0', angularMajor: 22 };
  const docs = { ...subject, sitePages: [], skipped: [], ...pagesInPackage(contents) };
  await derive(contents, docs, host);
  renderReference(docs, { steps: [], actions: actionsFromDocs(docs), cases: [] }, new Date(0));
}

export const TARGETS = {
  README: [MARKDOWN, (text) => planPackage({ 'README.md': `# Acme\n## Setup\n${text}` })],
  "a README's code": [
    MARKDOWN,
    (text) => planPackage({ 'README.md': `## Setup\n~~~~\nprovideAcme(${text}\n~~~~\n` }),
  ],
  'type declarations': [
    [...CODE, 'export {', 'declare class A', 'interface A', '/**', 'A<', "from './"],
    (text) => planPackage({ 'index.d.ts': text }),
  ],
  "a package's code": [
    [...CODE, ' = new InjectionToken(', 'function provideAcme(', '.abcd'],
    (text) => planPackage({ 'index.js': text, 'style.css': text }),
  ],
  'a Markdown page': [
    MARKDOWN,
    (text) => extractText({ url, contentType: 'text/markdown', body: Buffer.from(text) }),
  ],
  'llms.txt': [MARKDOWN, (text) => [parseLlms(text, url), splitFull(text)]],
  'a sitemap': [
    [...BRACKETS, ...PLAIN, '<url>', '<loc>', '</loc>', '<![CDATA[', '&amp;', 'https://a/'],
    (text) => parseSitemap(Buffer.from(`<urlset>${text}`)),
    /nested more than/,
  ],
  'robots.txt': [
    [...PLAIN, '*', '$', '#', '%', 'Disallow: /', 'User-agent: *\n'],
    (text) => parseRobots(url.origin, Buffer.from(`User-agent: *\nDisallow: /${text}`)),
  ],
  'a recipe': [
    [...CODE, '{"a":', '[1,'],
    (text) => definitionFrom(parseJson(`{"package":"a","notes":${text}`, 'a'), 'a'),
  ],
  'team memory and the checklist': [
    [...MARKDOWN, '## a\n', '- [ ] ', '**Fix:** '],
    (text) => [parseEntries(text), openActions(text)],
  ],
  'a stylesheet': [STYLES, (text) => [hoistUses(text), css.addImport(text, 'acme', 'a.css')]],
  'an index page': [
    [...BRACKETS, ...PLAIN, '<link ', '<!--', 'href="'],
    (text) => removeLinks(text, ['https://a']),
  ],
  'an outline': [CODE, (text) => outline(text, 'code')],
  'an outline of markup': [[...CODE, '<a ', '<!--'], (text) => outline(text, 'markup')],
  'the rules of a stylesheet': [
    [...STYLES, '#{', '.a', ':not('],
    (text) =>
      ['a.scss', 'a.sass'].map((file) => [atRulesIn(file, text), classesDefinedIn(file, text)]),
  ],
  'a Python requirement': [[...CODE, '>=', '@', '#'], parseRequirement],
  "a tool's output": [[...PLAIN, '\u001b[', '\u001b]', '\r', 'error'], errorExcerpt],
};
