import { atRulesIn, type AtRule } from '../../code/stylesheet.js';
import { fileText } from '../../workspace/workspace.js';
import type { RecipeDefinition } from '../definition.js';
import type { StepInput } from '../schema.js';
import { install } from '../steps.js';
import { findStylesheet } from '../stylesheets.js';
import { tailwindEntry } from './tailwind.js';

function isPlugin({ name, paths }: AtRule): boolean {
  return name === 'plugin' && paths.includes('daisyui');
}

export const daisyui: RecipeDefinition = {
  name: 'daisyui',
  package: 'daisyui',
  summary: 'Component classes for Tailwind',
  versions: '^5.0.0',
  requires: ['tailwind'],
  isSetUp: (workspace) => findStylesheet(workspace, isPlugin) !== undefined,
  docs: () =>
    ['install/angular', 'use', 'config'].map((page) => `https://daisyui.com/docs/${page}/`),

  recipe: ({ workspace, packages }) => {
    const file = tailwindEntry(workspace);
    const settings = (values: Record<string, string>): StepInput[] => [
      { kind: 'css-settings', file, module: 'daisyui', settings: values },
    ];
    const prefix =
      atRulesIn(file, fileText(workspace, file) ?? '')
        .find(isPlugin)
        ?.settings.get('prefix') ?? '';
    return {
      steps: [
        ...install(packages, ['daisyui']),
        {
          kind: 'css-rules',
          file,
          comment: "daisyUI's components and themes.",
          css: "@plugin 'daisyui';",
        },
      ],
      variants: [
        {
          when: 'reset',
          says: "daisyUI leaves the page's colors and scrollbars to the app, and does not turn dark by itself.",
          steps: settings({
            themes: 'light --default',
            exclude: 'rootcolor, rootscrollgutter, rootscrolllock, scrollbar',
          }),
        },
        {
          when: 'class-clash',
          says: "The app already uses the classes {classes}, so daisyUI's classes have a prefix, as in daisy-btn.",
          steps: settings({ prefix: "'daisy-'" }),
        },
      ],
      proof: {
        template: `<span class="${prefix}btn ${prefix}btn-primary">daisyUI</span>`,
        // Other frameworks style btn-primary too, so the proof checks daisyUI's own variables.
        expect: [
          {
            selector: 'span',
            style: { property: `--${prefix}btn-p`, isNot: '' },
            says: `${prefix}btn is generated`,
          },
          {
            selector: 'span',
            style: { property: `--${prefix}btn-color`, isNot: '' },
            says: `${prefix}btn-primary is themed`,
          },
        ],
      },
    };
  },
};
