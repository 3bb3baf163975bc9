import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEEDED } from '../../support/files.js';
import { codeIn, fence, fromHtml, markdownOf } from './pages.js';

const CODE = 'a();\n\n  42';
const NAMED = 'ts title="app.ts"';

test.each([
  ['highlight.js', 'ts', `<pre><code class="hljs ts">${CODE}\n</code></pre>`],
  [
    'highlight.js with a table of numbers',
    'ts',
    `<pre><code class="language-ts"><table>${CODE.split('\n')
      .map(
        (line, index) => `<tr><td class="hljs-ln-numbers">${index + 1}</td><td>${line}</td></tr>`,
      )
      .join('\n')}</table></code></pre>`,
  ],
  [
    'Prism',
    'ts',
    `<div class="code-toolbar"><pre class="line-numbers language-ts"><code>${CODE}<span class="line-numbers-rows"><span></span></span></code></pre><div class="toolbar"><span>ts</span><button>Copy</button></div></div>`,
  ],
  [
    'Prism with numbered lines',
    'ts',
    `<pre class="language-ts"><code>${CODE.split('\n')
      .map((line) => `<span class="code-line line-number">${line}\n</span>`)
      .join('')}</code></pre>`,
  ],
  [
    'Pygments with a table',
    NAMED,
    `<div class="language-ts highlight"><table class="highlighttable"><tr><th colspan=2 class="filename"><span class="filename">app.ts</span></th></tr><tr><td class="linenos"><div class="linenodiv"><pre>1\n2\n3</pre></div></td><td class="code"><div><pre>${CODE}</pre></div></td></tr></table></div>`,
  ],
  [
    'Chroma with a table',
    'ts',
    `<table><tr><td><pre><code><span>1\n</span><span>2\n</span><span>3</span></code></pre></td><td><pre><code data-lang="ts">${CODE}</code></pre></td></tr></table>`,
  ],
  [
    'Sphinx with a caption',
    NAMED,
    `<div class="literal-block-wrapper"><div class="code-block-caption"><span class="caption-text">app.ts</span><a class="headerlink" href="#x">¶</a></div><div class="highlight-ts"><div class="highlight"><pre><span class="linenos">1</span>${CODE}</pre></div></div></div>`,
  ],
  [
    'Mintlify',
    NAMED,
    `<div class="code-block" language="ts"><div data-component-part="code-block-header"><div><span>app.ts</span></div><div><button></button><div aria-hidden="true">Copy</div></div></div><div><div><pre class="shiki" language="ts"><code><span class="line">a();</span>\n<span class="line"></span>\n<span class="line">  42</span>\n</code></pre></div></div></div>`,
  ],
  [
    'GitBook',
    'text title="app.ts"',
    `<div class="group/codeblock"><div><div>app.ts</div></div><button>Copy</button><pre><code>${CODE.split(
      '\n',
    )
      .map(
        (line) =>
          `<span class="highlight-line"><span class="highlight-line-content">${line}\n</span></span>`,
      )
      .join('')}</code></pre></div>`,
  ],
  [
    'angular.dev',
    NAMED,
    `<div class="docs-code" data-language="ts"><div class="docs-code-header"><h3>app.ts</h3></div><pre class="shiki"><code><span class="shiki-ln-number">1</span><span class="line">a();</span><span class="line"></span><span class="line">  42</span></code></pre></div>`,
  ],
  [
    'ng-doc',
    NAMED,
    `<ng-doc-code><div class="ng-doc-code-header"><span>app.ts</span></div><div><pre><code class="language-ts">${CODE}</code></pre></div></ng-doc-code>`,
  ],
  [
    'a custom element',
    NAMED,
    `<code-example language="ts" header="app.ts">\n  a();\n\n    42\n</code-example>`,
  ],
  ['<code> alone', '', '<p>Run:</p><code>a();<br><br>&nbsp;&nbsp;42</code>'],
  [
    'a styled <div>',
    '',
    '<div style="font-family: monospace; white-space: pre"><div>a();</div><div><br></div><div>  42</div></div>',
  ],
])('keeps the lines, language and file name of code from %s', (_, info, html) => {
  expect(markdownOf(html).replace('Run:\n\n', '')).toBe(fence(info, CODE));
});

test('keeps any code in any line markup and any container', () => {
  const word = fc.constantFrom(
    'a',
    ' ',
    '    ',
    '```',
    '~~~',
    '<b>',
    '&amp;',
    '1',
    '|',
    '\\',
    '> ',
    '#',
    'é',
  );
  const line = fc.array(word, { maxLength: 4 }).map((words) => words.join('').trimEnd());
  const markup = fc.constantFrom(
    '@\n',
    '@<br>',
    '<div>@</div>',
    '<div>@</div>\n',
    '<div><div>@\n</div></div>',
    '<span class="line">@</span>',
    '<span class="line">@</span>\n',
    '<span class="token-line">@<br></span>',
    '<span class="linenos">7</span>@\n',
  );
  const container = fc.constantFrom(
    '@',
    '<ol><li>Do:<ul><li>@</ul></ol>',
    '<blockquote>@</blockquote>',
    '<table><tr><td>a<td>@</table>',
    '<div class="note">@</div>',
  );
  fc.assert(
    fc.property(fc.array(line), markup, container, (middle, shape, outer) => {
      const lines = ['first', ...middle, 'last'];
      const escaped = lines.map((text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;'));
      const code = escaped.map((text) => shape.replace('@', text)).join('');
      const markdown = markdownOf(outer.replace('@', `<pre><code>${code}</code></pre>`));
      expect(codeIn(markdown)).toEqual([lines.join('\n')]);
    }),
    SEEDED,
  );
});

test.each([
  [
    'roles',
    '<div><div role="tablist"><button role="tab">npm</button><button role="tab">yarn</button></div><div role="tabpanel"><pre>a</pre></div><div role="tabpanel" hidden><pre>b</pre></div></div>',
  ],
  [
    'ids',
    '<ul class="nav"><li><a role="tab" href="#y">yarn</a><li><a role="tab" href="#n">npm</a></ul><div><div class="tab-pane" id="n"><pre>a</pre></div><div class="tab-pane" id="y"><pre>b</pre></div></div>',
  ],
  [
    'radio buttons',
    '<div class="sd-tab-set"><input><label>npm</label><div class="sd-tab-content"><pre>a</pre></div><input><label>yarn</label><div class="sd-tab-content"><pre>b</pre></div></div>',
  ],
  [
    'custom elements',
    '<ng-doc-tab name="npm"><pre>a</pre></ng-doc-tab><ng-doc-tab name="yarn"><pre>b</pre></ng-doc-tab>',
  ],
])('names each panel of tabs made with %s', (_, html) => {
  expect(markdownOf(html)).toBe(`**npm**\n\n${fence('', 'a')}\n\n**yarn**\n\n${fence('', 'b')}`);
});

test('names the one panel that was sent, and reports the others', () => {
  const { markdown, quality } = fromHtml(
    '<main><b role="tab">npm</b><b role="tab" aria-selected="true">yarn</b><div role="tabpanel">b</div></main>',
  );
  expect(markdown).toBe('**yarn**\n\nb');
  expect(quality.causes).toContain('tabs that only a browser would fill: 1');
});
