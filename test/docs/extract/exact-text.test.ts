import { expect, test } from 'vitest';
import { extractHtml } from '../../../src/docs/extract/html-page.js';
import { extractText } from '../../../src/docs/extract/text-page.js';

const raw = (text) => ({
  url: new URL('https://a.example/docs/a'),
  contentType: '',
  body: Buffer.from(text),
});

test.each([
  ['<p>[items] is string[]: a list</p>', '[items] is string[]: a list'],
  ['<p>[a]: b</p>', '\\[a]: b'],
  [
    '<div class="note"><p class="admonition-title">On <code>A&lt;B&gt;</code> &lt;i&gt;</p>Once.</div>',
    '> **Note: On `A<B>` \\<i>**\n>\n> Once.',
  ],
  [
    '<p><img src="a (1).png" alt="A ](x) <b>"> <img src="b.png" alt=""></p>',
    '![A \\](x) \\<b>](https://a.example/docs/a%20%281%29.png)',
  ],
  [
    '<p><img src="data:image/png;base64,AA" data-src="/late.png" alt="Late"></p>',
    '![Late](https://a.example/late.png)',
  ],
  ['<p><img src="javascript:a()" alt="Chart"></p>', 'Chart'],
])('the HTML %s is read as %s', (html, markdown) => {
  expect(extractHtml(raw(`<main>${html}</main>`)).markdown).toBe(markdown);
});

test.each([
  [':::tip Use `A<B>`\nOnce.\n:::', '> **Tip: Use `A<B>`**'],
  ['a | b\n--- | ---\nc | <code>d &#124; e</code>', 'c | `d \\| e`'],
  ['| a |\n| - |\n| b |\n\n<code>d &#124; e</code>', '\n`d | e`'],
  ['<img alt="Chart" src="c.png" />', '![Chart](https://a.example/docs/c.png)'],
])('the Markdown %j has %j', (source, part) => {
  expect(extractText(raw(source)).markdown).toContain(part);
});
