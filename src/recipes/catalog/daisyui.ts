import type { RecipeDefinition } from '../definition.js';
import { install } from '../steps.js';
import { findStylesheet } from '../stylesheets.js';
import { tailwindEntry } from './tailwind.js';

export const daisyui: RecipeDefinition = {
  name: 'daisyui',
  package: 'daisyui',
  summary: 'Component classes for Tailwind',
  versions: '^5.0.0',
  requires: ['tailwind'],
  isSetUp: (workspace) => findStylesheet(workspace, /@plugin\s+['"]daisyui['"]/) !== undefined,
  docs: () =>
    ['install/angular', 'use', 'config'].map((page) => `https://daisyui.com/docs/${page}/`),

  recipe: ({ workspace, packages }) => ({
    steps: [
      ...install(packages, ['daisyui']),
      {
        kind: 'css-rules',
        file: tailwindEntry(workspace),
        comment: "daisyUI's components and themes.",
        css: "@plugin 'daisyui';",
      },
    ],
    proof: {
      template: '<span class="btn btn-primary">daisyUI</span>',
      expect: [
        { selector: 'span', style: { property: '--btn-p', isNot: '' }, says: 'btn is generated' },
        {
          selector: 'span',
          style: { property: 'background-color', isNot: 'rgba(0, 0, 0, 0)' },
          says: 'btn-primary is themed',
        },
      ],
    },
  }),
};
