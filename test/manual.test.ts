import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { marked } from 'marked';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../scripts/lib/commands.mjs';
import { addCommand, doctorCommand, removeCommand, verifyCommand } from '../src/cli/flags.js';
import { recipeSchema } from '../src/recipes/schema.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(CHECKOUT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function tokensIn(page, wanted) {
  const found = [];
  const tokens = marked.lexer(readFileSync(join(CHECKOUT, page), 'utf8'));
  marked.walkTokens(tokens, (token) => void (token.type === wanted && found.push(token)));
  return found;
}

/** The anchors that GitHub gives a page's headings. */
const anchorsIn = (page) =>
  tokensIn(page, 'heading').map(({ text }) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const codeWordsIn = (...pages) =>
  pages.flatMap((page) => tokensIn(page, 'codespan')).flatMap(({ text }) => text.split(' '));

test.each(PAGES)('each link in %s leads to a file and a heading that exist', (page) => {
  const broken = tokensIn(page, 'link')
    .map(({ href }) => href)
    .filter((href) => {
      if (URL.canParse(href)) return false;
      const [path, anchor] = href.split('#');
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(CHECKOUT, target)) || (anchor && !anchorsIn(target).includes(anchor));
    });
  expect(broken).toEqual([]);
});

test('the README links to every page', () => {
  const links = tokensIn('README.md', 'link').map(({ href }) => href);
  expect(PAGES.slice(1).filter((page) => !links.includes(page))).toEqual([]);
});

test('the manual names every flag that the help shows', () => {
  const named = codeWordsIn('docs/commands.md', 'docs/upkeep.md');
  const flags = [addCommand(), removeCommand(), verifyCommand(), doctorCommand()]
    .flatMap(({ options }) => options)
    .filter(({ hidden }) => !hidden)
    .map(({ long }) => long);
  expect(flags.filter((flag) => !named.includes(flag))).toEqual([]);
});

test('the manual names every kind of step', () => {
  const named = codeWordsIn('docs/writing-recipes.md');
  const kinds = recipeSchema.shape.steps.element.options.map(({ shape }) => shape.kind.value);
  expect(kinds.filter((kind) => !named.includes(kind))).toEqual([]);
});
