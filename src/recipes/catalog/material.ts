import semver from 'semver';
import type { AtRule } from '../../code/stylesheet.js';
import { indexFiles } from '../../workspace/configurations.js';
import { fileCode } from '../../workspace/sources.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { RecipeDefinition } from '../definition.js';
import type { Expectation, RecipeInput, StepInput } from '../schema.js';
import { findStylesheet } from '../stylesheets.js';
import { repositoryFiles } from './docs-urls.js';

const PREBUILT_THEME = '@angular/material/prebuilt-themes/';
const THEME_MIXINS = ['theme', 'all-component-themes'];
const FONT_LINKS = [
  'https://fonts.googleapis.com/css2?family=Roboto:',
  'https://fonts.googleapis.com/icon?family=Material+',
  'https://fonts.googleapis.com',
  'https://fonts.gstatic.com',
];
// The Material 3 token, then the Material 2 tokens from version 20 on and before it.
const THEME_VARIABLES = [
  '--mat-sys-primary',
  '--mat-button-filled-container-color',
  '--mdc-filled-button-container-color',
];
const ICONS = { package: 'material-icons', css: 'iconfont/filled.css', font: 'Material Icons' };
const SYMBOLS = {
  package: '@material-symbols/font-400',
  css: 'outlined.css',
  font: 'Material Symbols Outlined',
};

/** The icon font that this release's schematic links. */
function iconsOf(version: string): typeof ICONS {
  return semver.satisfies(version, '>=22.2.0') ? SYMBOLS : ICONS;
}

function appliesTheme({ name, params, paths }: AtRule): boolean {
  if (name !== 'include') return paths.some((path) => path.includes(PREBUILT_THEME));
  const [, mixin = ''] = params.split('(')[0]?.trim().split('.') ?? [];
  return THEME_MIXINS.includes(mixin);
}

function hasTheme(workspace: Workspace): boolean {
  if (!workspace.dependencies.has('@angular/material')) return false;
  return (
    workspace.project.styles.some((path) => path.includes(PREBUILT_THEME)) ||
    findStylesheet(workspace, appliesTheme) !== undefined
  );
}

/** Swaps the links that Material's schematic adds for the same fonts from packages. */
function packagedFonts(workspace: Workspace, version: string): StepInput[] {
  const icons = iconsOf(version);
  const stylesheets = [
    ...[300, 400, 500].map((weight) => `@fontsource/roboto/${weight}.css`),
    `${icons.package}/${icons.css}`,
  ];
  return [
    { kind: 'install', packages: ['@fontsource/roboto', icons.package] },
    // A link that the page already had is the user's, so it stays.
    ...indexFiles(workspace.project).map((file): StepInput => {
      const page = fileCode(workspace, file) ?? '';
      return {
        kind: 'remove-links',
        file,
        addresses: FONT_LINKS.filter((link) => !page.includes(link)),
      };
    }),
    ...stylesheets.map((path): StepInput => ({ kind: 'stylesheet', path })),
  ];
}

function proofFor(workspace: Workspace, version: string): RecipeInput['proof'] {
  const expect: Expectation[] = [
    {
      selector: '.mat-mdc-unelevated-button',
      style: { property: 'background-color', isNot: 'rgba(0, 0, 0, 0)' },
      themeVariables: THEME_VARIABLES,
      says: 'button is themed',
    },
    {
      selector: '.mdc-notched-outline__notch',
      style: { property: 'border-inline-end-width', is: '0px' },
      themeVariables: THEME_VARIABLES,
      says: 'outlined field has no stray line',
    },
  ];
  // The proof's browser cannot reach Google, so only a packaged font can be checked.
  const icons = iconsOf(version);
  const hasIcons = workspace.dependencies.has(icons.package);
  if (hasIcons) expect.push({ selector: 'mat-icon', font: icons.font, says: 'icon font loads' });
  return {
    imports: {
      '@angular/material/button': ['MatButtonModule'],
      '@angular/material/form-field': ['MatFormFieldModule'],
      '@angular/material/icon': ['MatIconModule'],
      '@angular/material/input': ['MatInputModule'],
    },
    template: `
      <mat-form-field appearance="outline">
        <mat-label>Outlined field</mat-label><input matInput value="Material" />
      </mat-form-field>
      &nbsp;
      <button mat-flat-button color="primary">
        ${hasIcons ? '<mat-icon>check</mat-icon>' : ''} Themed button
      </button>`,
    expect,
  };
}

export const material: RecipeDefinition = {
  name: 'material',
  package: '@angular/material',
  calledInDocs: 'material',
  summary: 'Material Design components',
  versions: '>=19.0.0',
  runsOwnSchematic: true,
  options: {
    theme: {
      type: 'string',
      choices: ['azure-blue', 'rose-red', 'magenta-violet', 'cyan-orange', 'custom'],
      default: 'azure-blue',
    },
    fonts: { type: 'string', choices: ['google', 'packages'] },
  },
  // The site is rendered in the browser; these are the files that it is made from.
  docs: (version) =>
    repositoryFiles('angular/components', `${semver.major(version)}.${semver.minor(version)}.x`, [
      'guides/getting-started.md',
      'guides/theming.md',
      'src/material/button/button.md',
      'src/material/form-field/form-field.md',
    ]),

  recipe: ({ workspace, version, packages, options: { fonts, ...options }, offline }) => {
    const install: StepInput = { kind: 'install', packages };
    const proof = proofFor(workspace, version);
    // The schematic would add a second theme.
    if (hasTheme(workspace)) {
      return { steps: [install], proof, notes: ['The app has a Material theme; it is kept.'] };
    }

    const schematic: StepInput = { kind: 'schematic', collection: '@angular/material', options };
    const fontSteps = packagedFonts(workspace, version);
    if (offline || fonts === 'packages') {
      const notes = ['Roboto and the icon font come from packages, not from Google Fonts.'];
      return { steps: [install, schematic, ...fontSteps], proof, notes };
    }
    const repair = {
      id: 'local-fonts',
      when: 'Inlining of fonts failed',
      says: 'Google Fonts could not be reached, so Roboto and the icon font come from packages.',
      steps: fontSteps,
    };
    return { steps: [install, schematic], proof, repairs: [repair] };
  },
};
