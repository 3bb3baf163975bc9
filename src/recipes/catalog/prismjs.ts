import type { RecipeDefinition } from '../definition.js';
import { allowCommonJs, appFile, file, install, stylesheet } from '../steps.js';
import { prismjsExample } from './examples.js';

const THEMES = [
  'default',
  'coy',
  'dark',
  'funky',
  'okaidia',
  'solarizedlight',
  'tomorrow',
  'twilight',
];
const HIGHLIGHT = `
/** Code as HTML with Prism's classes. Prism loads on the first call. */
export async function highlight(code: string, language: string): Promise<string> {
  const { default: Prism } = await import('prismjs');
  Prism.manual = true;
  // HTML, CSS and JavaScript are built in. Import other languages in the same way as this one.
  // @ts-expect-error: a language has no type declarations
  await import('prismjs/components/prism-typescript.js');
  return Prism.highlight(code, Prism.languages[language] ?? {}, language);
}
`;

export const prismjs: RecipeDefinition = {
  name: 'prismjs',
  package: 'prismjs',
  aliases: ['prism'],
  summary: 'Syntax highlighting',
  versions: '^1.29.0',
  companions: () => ({ '@types/prismjs': '^1.26.0' }),
  options: { theme: { type: 'string', choices: THEMES, default: 'default' } },
  docs: () => ['https://prismjs.com/'],

  recipe: ({ workspace, packages, options: { theme = 'default' } }) => {
    const path = appFile(workspace, 'highlight.ts');
    const hasTheme = workspace.project.styles.some((style) => style.includes('prismjs/themes/'));
    const css = `prismjs/themes/prism${theme === 'default' ? '' : `-${String(theme)}`}.css`;
    return {
      steps: [
        ...install(packages, ['@types/prismjs']),
        ...(hasTheme ? [] : [stylesheet(css)]),
        ...allowCommonJs(workspace, 'prismjs'),
        file(path, HIGHLIGHT),
      ],
      notes: [`To use it, call highlight from ${path.slice(2)}.`],
      proof: {
        example: prismjsExample(path),
        uses: { [path]: ['highlight'] },
        template: '<pre class="language-ts"><code class="language-ts"></code></pre>',
        // An app's own rules may style code or .token, but only a theme tells the tokens apart.
        run: `host.querySelector('code').innerHTML = await highlight('const answer: number = 42;', 'typescript');
          const colorOf = (kind) => getComputedStyle(host.querySelector('.token.' + kind)).color;
          return colorOf('keyword') === colorOf('punctuation') ? 'all in one color' : 'themed';`,
        expect: [
          { selector: '.token.builtin', text: 'number', says: 'TypeScript is highlighted' },
          { selector: 'output', text: 'themed', says: 'the theme colors it' },
        ],
      },
    };
  },
};
