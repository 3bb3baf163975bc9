import semver from 'semver';
import { parseJson, valueAt } from '../../system/json.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import type { RecipeDefinition } from '../definition.js';
import type { StepInput, VariantInput } from '../schema.js';
import { install } from '../steps.js';
import { findStylesheet, loads } from '../stylesheets.js';
import { hasPreflight, tailwindEntry } from './tailwind.js';
import { spartanExample } from './examples.js';

const CLI = '@spartan-ng/cli';
const CONFIG = 'components.json';
const ALIAS = '@spartan-ng/helm';

/** Early releases take no flags, and ask for the same things. */
function themeStep(workspace: Workspace, version: string, theme: string): StepInput {
  const stylesEntryPoint = tailwindEntry(workspace);
  return {
    kind: 'schematic',
    collection: CLI,
    name: 'init',
    options: semver.prerelease(version) ? {} : { theme, stylesEntryPoint },
    answers: [
      { pattern: 'which application', reply: workspace.project.name },
      { pattern: 'which theme', reply: theme },
      { pattern: 'styles entry point', reply: stylesEntryPoint },
      { pattern: 'prefix class name', reply: '' },
    ],
  };
}

// Spartan's components mark their elements with `data-slot`.
const SCOPED_RESET = `@layer base {
  :where([data-slot]) {
    box-sizing: border-box;
    margin: 0;
    padding: 0;
    border-width: 0;
    border-style: solid;
    background-color: transparent;
    color: inherit;
    font: inherit;
    text-decoration: inherit;
  }
  :where(ul, ol):where([data-slot]) {
    list-style: none;
  }
}`;

/** Its `init` always imports Preflight, even into an app that has Tailwind without it. */
function withoutPreflight(file: string): VariantInput {
  return {
    when: 'reset',
    says: "Tailwind's reset (Preflight) would restyle the app's own pages, so only Spartan's elements are reset.",
    steps: [
      { kind: 'css-replace', file, module: 'tailwindcss/preflight.css', css: '' },
      { kind: 'css-rules', file, comment: "Reset only Spartan's elements.", css: SCOPED_RESET },
    ],
  };
}

export const spartan: RecipeDefinition = {
  name: 'spartan',
  package: '@spartan-ng/brain',
  aliases: [CLI],
  summary: 'Accessible components that you copy and own',
  versions: '>=0.0.1-alpha.700',
  angular: '>=20',
  requires: ['tailwind'],
  lockstep: [CLI],
  companions: () => ({
    'class-variance-authority': '^0.7.0',
    clsx: '^2.1.1',
    'tailwind-merge': '^3.5.0',
    'tw-animate-css': '^1.4.0',
  }),
  options: {
    theme: {
      type: 'string',
      choices: ['neutral', 'stone', 'zinc', 'gray', 'slate'],
      default: 'neutral',
    },
    style: {
      type: 'string',
      choices: ['vega', 'nova', 'lyra', 'maia', 'mira', 'luma'],
      default: 'vega',
    },
    directory: { type: 'string', default: 'libs/ui' },
  },
  docs: () =>
    ['installation', 'cli', 'theming'].map(
      (page) => `https://www.spartan.ng/documentation/${page}`,
    ),

  recipe: ({ workspace, version, packages, options }) => {
    const {
      theme = 'neutral',
      style = 'vega',
      directory = 'libs/ui',
    } = options as Record<string, string>;
    const settings = { componentsPath: directory, importAlias: ALIAS, style };
    const alias = valueAt(parseJson(fileText(workspace, CONFIG) ?? '{}', CONFIG), ['importAlias']);
    const hasTheme = findStylesheet(workspace, loads('hlm-tailwind-preset')) !== undefined;
    return {
      steps: [
        ...install(packages, [CLI, 'tw-animate-css']),
        ...Object.entries(settings).map(([key, value]): StepInput => ({
          kind: 'json',
          file: CONFIG,
          path: [key],
          value,
        })),
        ...(hasTheme ? [] : [themeStep(workspace, version, theme)]),
        { kind: 'schematic', collection: CLI, name: 'ui', options: { name: 'button' } },
      ],
      variants:
        hasTheme || hasPreflight(workspace) ? [] : [withoutPreflight(tailwindEntry(workspace))],
      notes: [`A button is generated. For more: ng generate ${CLI}:ui`],
      proof: {
        example: spartanExample(typeof alias === 'string' ? alias : ALIAS),
        imports: { [`${typeof alias === 'string' ? alias : ALIAS}/button`]: ['HlmButton'] },
        // This uses a link, because an app may style its own buttons with its own --primary.
        template: '<a hlmBtn>Spartan</a><i style="background: var(--primary)"></i>',
        run: `const colorOf = (selector) => getComputedStyle(host.querySelector(selector)).backgroundColor;
          await until(() => colorOf('a') === colorOf('i'));
          return colorOf('i') === 'rgba(0, 0, 0, 0)' ? 'no theme' : 'themed';`,
        expect: [
          {
            selector: 'output',
            text: 'themed',
            themeVariables: ['--primary-foreground'],
            says: "a generated button has the theme's color",
          },
        ],
      },
    };
  },
};
