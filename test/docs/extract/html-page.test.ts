import { expect, test } from 'vitest';
import { fence, fromHtml, markdownOf, tokensIn } from './pages.js';

const PROSE = 'Acme draws charts. '.repeat(15).trim();
const jsonLd = (value) => `<script type="application/ld+json">${JSON.stringify(value)}</script>`;

test('reads a page as Markdown with absolute links', () => {
  expect(
    markdownOf(
      '<h1>Acme</h1><p>See <a href="../more">more</a>.</p><pre class="language-ts"><div>a;</div><div>  b;<br>c;</div></pre>',
    ),
  ).toBe(`# Acme\n\nSee [more](https://example.com/more).\n\n${fence('ts', 'a;\n  b;\nc;')}`);
});

test('drops the navigation of a site without landmarks', () => {
  const { markdown, quality } = fromHtml(`<header><a href="/">Home</a></header>
    <div class="with-sidebar"><div id="sidebar"><a href="/a">Other</a></div>
    <div class="breadcrumbs">Docs / Acme</div><h1>Acme<a href="#acme">#</a><span class="sr-only">Link</span></h1>
    <ul><li><a href="#a">A</a><li><a href="#b">B</a></ul><p>${PROSE}</p>
    <a href="/edit">Edit this page on GitHub</a><div><a href="/a"><span>Previous</span>A</a></div></div>`);
  expect(markdown).toBe(`# Acme\n\n${PROSE}`);
  expect(quality).toEqual({ score: 85, causes: ['no main content element was found'] });
});

test('keeps a section about a sidebar, and takes no card for the page', () => {
  expect(
    markdownOf(
      `<section id="sidebar"><h2><a class="header-anchor" href="#s">Sidebar</a></h2><p>${PROSE}</p></section><article>Card</article>`,
    ),
  ).toBe(`## Sidebar\n\n${PROSE}\n\nCard`);
});

test('reads the paragraphs, headings and notes of Mintlify', () => {
  const page = `<div id="sidebar"><a href="/a">A</a></div><div id="content-area"><header><h1>Acme</h1></header>
    <div><span data-as="p">One.</span><span data-as="p">Two.</span><h2><div><a href="#u">\u200b</a></div><span>Use</span></h2>
    <div class="callout" data-callout-type="warning"><svg></svg><div>Mind.</div></div></div>
    <div id="pagination"><a href="/b">B</a></div></div>`;
  expect(fromHtml(page).markdown).toBe(
    '# Acme\n\nOne.\n\nTwo.\n\n## Use\n\n> **Warning**\n>\n> Mind.',
  );
});

test('keeps tables with spans and pipes, and nested lists', () => {
  expect(
    markdownOf(
      '<table><tr><th>A<th>B<tr><td rowspan=2>x<td><code>a|b</code><tr><td><p>c<p>d</table>',
    ),
  ).toBe('| A | B |\n| --- | --- |\n| x | `a\\|b` |\n|  | c d |');
  expect(markdownOf('<ol start=3><li>a<ul><li>b</ul><li>c</ol>')).toBe('3. a\n   - b\n4. c');
});

test('escapes no more than Markdown would act on', () => {
  expect(markdownOf('snake_case, 2 * 3, a &lt; b, C:\\dir, [x], List&lt;T&gt;')).toBe(
    'snake_case, 2 * 3, a < b, C:\\dir, [x], List\\<T>',
  );
});

test.each([
  '&lt;script&gt;a&lt;/script&gt;',
  '<span>&lt;</span><span>img src=x&gt;</span>',
  '\\&lt;b&gt;',
  '`<code>&lt;b&gt;</code>',
  '<code>`</code><code>&lt;b&gt;</code>',
  '<table><tr><th>a<th>b<tr><td><code>\\|&lt;b&gt;</code><td>c</table>',
  '[a](javascript:b) <a href="javascript:b">c</a> <a href="data:text/html,d">e</a>',
])('makes no live HTML or script link of %s', (html) => {
  const markdown = markdownOf(html);
  expect([...tokensIn(markdown, 'html'), ...tokensIn(markdown, 'link')]).toEqual([]);
});

test('takes the title and date from JSON-LD about the page, then from the page', () => {
  const site = [
    { '@type': 'WebSite', name: 'Site' },
    { '@type': 'Organization', name: 'Owner' },
  ];
  const article = { '@type': ['TechArticle'], headline: 'Setup', dateModified: '2025-01-02' };
  const rest = '<title>Tab</title><meta property="article:modified_time" content="March 4, 2024">';
  expect(fromHtml(`${jsonLd({ '@graph': [...site, article] })}${rest}<h1>H</h1>`)).toMatchObject({
    title: 'Setup',
    modified: '2025-01-02',
  });
  expect(fromHtml(`${jsonLd(site)}${rest}<h1>H</h1>`)).toMatchObject({
    title: 'H',
    modified: '2024-03-04T00:00:00.000Z',
  });
  expect(fromHtml(`<script type="application/ld+json">{</script>${rest}`).title).toBe('Tab');
});

test('reports what a crawler needs from the whole page', () => {
  const page = `<html lang="de"><base href="/v2/"><link rel="canonical" href="c">
    <link rel="alternate" type="text/markdown" href="c.md"><meta http-equiv="Refresh" content="0; URL='new'">
    <meta name="ROBOTS" content="noindex, follow"><meta name="description" content="An index of all">
    <nav><a href="a#x">a</a><a href="a">a</a><a href="#/route">r</a><a rel="nofollow" href="n">n</a>
    <a href="mailto:a@example.com">m</a></nav><input type="PASSWORD">`;
  const base = 'https://example.com/v2/';
  expect(fromHtml(page)).toMatchObject({
    links: [`${base}a`, `${base}#/route`],
    canonical: `${base}c`,
    alternate: `${base}c.md`,
    refresh: `${base}new`,
    language: 'de',
    robots: [{ name: 'robots', content: 'noindex, follow' }],
    asksForPassword: true,
  });
});

test('tells an empty app from a short page', () => {
  const script = '<script src="main.js"></script>';
  expect(fromHtml(`<app-root>Loading…</app-root>${script}`).isShell).toBe(true);
  expect(fromHtml(`<main><h1>Acme</h1><p>Short.</p></main>${script}`).isShell).toBe(false);
});

test.each([
  ['text/html; charset=windows-1252', '\x93caf\xe9\x94 \x80', '“café” €'],
  ['text/html', '<meta charset="Shift_JIS">\x93\xfa\x96\x7b', '日本'],
  ['text/html; charset=nonsense', 'caf\xe9', 'café'],
  ['text/html; charset=latin1', '\xef\xbb\xbfcaf\xc3\xa9', 'café'],
])('decodes a page served as %s', (type, bytes, text) => {
  expect(fromHtml(Buffer.from(bytes, 'latin1'), type).markdown).toBe(text);
});

test.each([
  ['mostly links', `<a href="/a">${PROSE}</a>`],
  ['undecodable characters', '\ufffd'],
  ['code blocks without a language: 1 of 1', '<pre>a</pre>'],
  ['markup nested too deeply to keep its structure', '<div>a'.repeat(500)],
  ['cut at the size limit', '<blockquote>a'.repeat(50_000)],
])('gives "%s" as a cause of a lower score', (cause, html) => {
  expect(fromHtml(html).quality.causes).toContain(cause);
});

test('keeps what a broken table holds outside of its cells', () => {
  expect(markdownOf('<table><tr><td>a</td><td>b</td></tr><p>c</p></table>')).toBe('a\n\nb\n\nc');
});
