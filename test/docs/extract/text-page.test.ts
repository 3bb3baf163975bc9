import { expect, test } from 'vitest';
import { extractText, kindOf } from '../../../src/docs/extract/text-page.js';
import { fence, fromText, raw } from './pages.js';

test.each([
  ['html', 'application/xhtml+xml', 'a', 'page'],
  ['html', 'text/plain', '<!-- a --> <!DOCTYPE html><p>', 'page'],
  ['html', '', '<html lang="en">', 'page'],
  ['text', 'text/plain', '<p align="center">Logo</p>\n# Acme', 'page'],
  ['text', 'application/octet-stream', '# Acme', 'page.md'],
])('finds %s in a page served as "%s"', (kind, type, body, path) => {
  expect(kindOf(raw(body, type, path))).toBe(kind);
});

test.each([
  ['image/png', 'a', 'a.md'],
  ['application/octet-stream', 'a', 'a.zip'],
  ['application/octet-stream', 'a\0', 'a.md'],
])('refuses %s that is no text', (type, body, path) => {
  expect(() => kindOf(raw(body, type, path))).toThrow(`it is not a page but ${type}`);
});

test('decodes by the byte-order mark or the header, and takes the title from front matter', () => {
  const body = Buffer.from('\ufeff---\r\ntitle: "Café"\r\n---\r\n# A\r\nb\r\n', 'utf16le');
  expect(fromText(body)).toMatchObject({ title: 'Café', markdown: '# A\nb' });
  expect(extractText(raw([0x93, 0xfa], 'text/plain; charset=shift_jis')).markdown).toBe('日');
});

test('makes links absolute, but never in code', () => {
  const code = `\`[c](c)\`\n\n    [d](d) <T>\n\n${fence('md', '[e](e)  \n\n\n<Tabs>')}`;
  const { markdown, links } = fromText(`[a](a#x "A") [j](javascript:j()) ${code}\n\n[b]: ../b`);
  expect(markdown).toBe(
    `[a](https://example.com/docs/a#x) j ${code}\n\n[b]: https://example.com/b`,
  );
  expect(links).toEqual(['https://example.com/docs/a', 'https://example.com/b']);
});

test('drops imports and layout tags, and keeps what they hold', () => {
  const page = `import { Tabs } from 'ui';

export const meta = {
  a: 1,

  b: 2,
};

<Tabs>
    <TabItem label="npm" icon={<Icon size={1} />}>
        Run:

        \`\`\`sh
        npm i acme
        \`\`\`
    </TabItem>
</Tabs>

<Install command={\`ng add acme\`} />

:::tip[Soon]
Restart.
:::

Done.`;
  expect(fromText(page).markdown).toBe(
    `**npm**\n\nRun:\n\n${fence('sh', 'npm i acme')}\n\n${fence('sh', 'ng add acme')}\n\n> **Tip: Soon**\n>\n> Restart.\n\nDone.`,
  );
});

test('keeps an import in plain text', () => {
  expect(fromText("import { a } from 'acme';", 'llms.txt').markdown).toContain('import');
});

test('leaves no live HTML', () => {
  expect(
    fromText('List<T> <script>a()</script><img src=x onerror=a()><b>bold</b> <iframe src=x>')
      .markdown,
  ).toBe('List\\<T> **bold** \\<iframe src=x>');
});

test.each(['[', '<a b="', '<A>a</A>', '<!--', '<A>\n'])(
  'reads a page of nothing but %s',
  (mark) => {
    expect(fromText(`# A\n${mark.repeat(20_000)}`).title).toBe('A');
  },
);
