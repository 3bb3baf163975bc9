import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CORPUS } from '../../../scripts/lib/commands.mjs';
import { findBrowser, launchBrowser } from '../../../src/system/browser.js';
import { codeIn, fromHtml, fromText, tokensIn } from './pages.js';

const isPresent = existsSync(CORPUS);
if (!isPresent) console.warn('Skipping the extraction of real pages: there is no corpus.');

const filesIn = (folder) =>
  isPresent
    ? readdirSync(join(CORPUS, folder), { recursive: true }).filter((name) => /\.\w+$/.test(name))
    : [];
const read = (...path) => readFileSync(join(CORPUS, ...path), 'utf8');
// A browser ends a line in its own way, so trailing spaces are not compared.
const linesOf = (code) =>
  code
    .replace(/[^\S\n]+$/gm, '')
    .replace(/^\n+|\n+$/g, '')
    .split('\n');

/** Runs in the browser. The inline style replaces the sheets of the sites, which are not loaded. */
function asRendered(html) {
  const parsed = new DOMParser().parseFromString(html, 'text/html');
  parsed.querySelectorAll('script, link, style, img, iframe').forEach((node) => node.remove());
  document.body.innerHTML = `${parsed.body.innerHTML}<style>
    .prism-code { white-space: pre } [hidden] { display: block !important }</style>`;
  document.querySelectorAll('details').forEach((node) => (node.open = true));
  document.querySelectorAll('[style]').forEach((node) => node.removeAttribute('style'));
  const all = (selector) => [...document.querySelectorAll(selector)];
  const byLine = (block) =>
    [...block.querySelectorAll('div.token-line, div.ec-line')]
      .map((line) => line.innerText.replace(/\n$/, ''))
      .join('\n');
  const chrome = 'nav, footer, .book-summary, .VPSidebar, .nextra-sidebar-container';
  const content = 'article, main, [role=main]';
  const isNavigation = (link) => link.closest(chrome);
  const own = all(`:is(${content}) :is(p, li, td, h1, h2, h3, h4)`).filter(
    (node) => !isNavigation(node),
  );
  return {
    code: all('pre, div.prism-code').map((block) => byLine(block) || block.innerText),
    navigation: all('a')
      .filter(isNavigation)
      .map((link) => link.textContent.trim())
      .filter((text) => text && !own.some((node) => node.textContent.includes(text))),
  };
}

describe.runIf(isPresent)('real sites', () => {
  let browser, page;
  beforeAll(async () => {
    // The script knows of one more browser, but loads only after a build.
    const path = await import('../../../scripts/lib/browser.mjs').then(
      ({ browserPath }) => browserPath(),
      () => findBrowser(),
    );
    browser = await launchBrowser(path);
    page = await browser.newPage({ javaScriptEnabled: false, offline: true });
    await page.route('**', (route) => route.abort());
  }, 60_000);
  afterAll(() => browser?.close());

  test.each(filesIn('sites'))('%s keeps its code and none of its navigation', async (name) => {
    const html = read('sites', name);
    const { markdown, isShell } = fromHtml(html);
    const { code, navigation } = await page.evaluate(asRendered, html);
    expect(codeIn(markdown).map(linesOf)).toEqual(code.map(linesOf));
    const lines = markdown.split('\n').map((line) => line.replace(/^[-#> ]*\[?|\]\(.*/g, ''));
    expect(navigation.filter((text) => lines.includes(text))).toEqual([]);
    expect(markdown).not.toMatch(/edit this page|on this page$|skip to|results matching|¶/im);
    expect(tokensIn(markdown, 'html')).toEqual([]);
    expect(isShell).toBe(name.startsWith('angular-shell'));
  });
});

describe.runIf(isPresent)('real guides', () => {
  test.each(filesIn('guides'))('%s keeps its fences and none of its tags', (name) => {
    const source = read('guides', name);
    const { markdown } = fromText(source, name);
    for (const [block] of source.matchAll(/^```.*\n[^]*?^```$/gm))
      expect(markdown).toContain(block);
    expect(tokensIn(markdown, 'html')).toEqual([]);
    expect(markdown).not.toMatch(/\{%|^\s*\\<|^:::/m);
  });

  test.each([
    ['angular-tailwind.md', 'bun add tailwindcss @tailwindcss/postcss postcss'],
    ['genkit.mdx', 'npm install genkit'],
    ['ngrx-store.md', 'npm install @ngrx/store'],
  ])('%s keeps the command that a tag holds', (name, command) => {
    expect(codeIn(fromText(read('guides', name), name).markdown)).toContain(command);
  });
});
