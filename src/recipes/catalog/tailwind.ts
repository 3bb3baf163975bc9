import { posix } from 'node:path';
import semver from 'semver';
import type { AtRule } from '../../code/stylesheet.js';
import { IntegrateError } from '../../system/errors.js';
import { parseJson, valueAt } from '../../system/json.js';
import { RECORDS } from '../../workspace/records.js';
import { dependencyVersion, fileText, type Workspace } from '../../workspace/workspace.js';
import type { RecipeDefinition } from '../definition.js';
import type { ManualAction, RepairInput, StepInput, VariantInput } from '../schema.js';
import { findStylesheet, sharedStylesheets } from '../stylesheets.js';

const PLUGIN = '@tailwindcss/postcss';
const IMPORT = importsPart('utilities');
const RESET = importsPart('preflight');
const EXISTING_APP_NOTE =
  'An app with pages of its own gets no reset, and no utility that clashes with its classes.';
const SCRIPT_EXTENSIONS = ['js', 'cjs', 'mjs', 'ts'];

/** An import of one part of Tailwind, or of the whole. */
function importsPart(part: string): (rule: AtRule) => boolean {
  const files = ['index', part].flatMap((name) => [name, `${name}.css`]);
  const modules = ['tailwindcss', ...files.map((file) => `tailwindcss/${file}`)];
  return ({ name, paths }) =>
    (name === 'import' || name === 'use') && paths.some((path) => modules.includes(path));
}

/** Looks where Angular does: in the project's folder, then in the workspace's. */
function findConfig(workspace: Workspace, names: string[]): string | undefined {
  return [workspace.project.root, '']
    .flatMap((folder) => names.map((name) => posix.join(folder, name)))
    .find((path) => fileText(workspace, path) !== undefined);
}

/** Sass and Less mangle Tailwind's directives, so it goes into a plain CSS file. */
export function tailwindEntry(workspace: Workspace): string {
  return (
    findStylesheet(workspace, IMPORT) ??
    sharedStylesheets(workspace).find((path) => /(^|\/)styles\.css$/.test(path)) ??
    posix.join(workspace.project.sourceRoot, 'tailwind.css')
  );
}

export function hasPreflight(workspace: Workspace): boolean {
  return findStylesheet(workspace, RESET) !== undefined;
}

function pluginStep(workspace: Workspace): StepInput {
  const file =
    findConfig(workspace, ['postcss.config.json', '.postcssrc.json']) ??
    posix.join(workspace.project.root, '.postcssrc.json');
  const plugins = valueAt(parseJson(fileText(workspace, file) ?? '{}', file), ['plugins']);
  return Array.isArray(plugins)
    ? { kind: 'json', file, path: ['plugins'], value: PLUGIN, listItem: true }
    : { kind: 'json', file, path: ['plugins', PLUGIN], value: {} };
}

function ignoredConfigs(workspace: Workspace, entry: string): ManualAction[] {
  const script = (stem: string): string | undefined =>
    findConfig(
      workspace,
      SCRIPT_EXTENSIONS.map((extension) => `${stem}.${extension}`),
    );
  const theme = findStylesheet(workspace, ({ name }) => name === 'config')
    ? undefined
    : script('tailwind.config');
  const postcss = script('postcss.config') ?? script('.postcssrc');
  const actions: ManualAction[] = [];
  if (theme) {
    actions.push({
      id: 'tailwind-move-theme',
      when: `Before you rely on the settings in ${theme}`,
      what: `Tailwind 4 does not read ${theme} by itself. Move its theme into ${entry}, or load it there with @config.`,
      errorIfSkipped: 'None is shown: its colors, fonts and plugins are just missing.',
      verification: 'A class that only your theme defines has an effect.',
    });
  }
  if (postcss) {
    actions.push({
      id: 'tailwind-copy-postcss-plugins',
      when: `Before you rely on the plugins in ${postcss}`,
      what: `Angular reads PostCSS settings from JSON only, so copy the plugins of ${postcss} into the JSON file.`,
      errorIfSkipped: 'None is shown: those plugins do not run.',
      verification: 'Their effect is in the CSS that ng build writes.',
    });
  }
  return actions;
}

function refuseVersion3(workspace: Workspace): void {
  const installed = dependencyVersion(workspace, 'tailwindcss');
  if (installed === undefined || semver.major(installed) >= 4) return;
  throw new IntegrateError(
    'conflict',
    `Tailwind ${installed} is installed. Version 4 is set up differently and would change how the app looks.`,
    'Migrate with: npx @tailwindcss/upgrade. Then run this again.',
  );
}

function refuseOldWebpack(workspace: Workspace): void {
  const builder = workspace.project.targets.build?.builder;
  const version = dependencyVersion(workspace, '@angular-devkit/build-angular') ?? '';
  if (builder !== '@angular-devkit/build-angular:browser' || !semver.satisfies(version, '<20.1.0'))
    return;
  throw new IntegrateError(
    'conflict',
    'Before Angular 20.1, the webpack builder reads no PostCSS config, so Tailwind 4 would do nothing.',
    'Move to the application builder: ng update @angular/cli --name use-application-builder',
  );
}

/** Splits Tailwind's single import into its parts, so that each can be changed. */
function importParts(file: string): StepInput {
  const css = [
    '@layer theme, base, components, utilities;',
    "@import 'tailwindcss/theme.css' layer(theme);",
    "@import 'tailwindcss/preflight.css' layer(base);",
    "@import 'tailwindcss/utilities.css' layer(utilities);",
  ].join('\n');
  return { kind: 'css-replace', file, module: 'tailwindcss', css };
}

function variants(file: string): VariantInput[] {
  return [
    {
      when: 'reset',
      says: "Tailwind's reset (Preflight) would restyle the app's own pages, so it is left out.",
      steps: [
        importParts(file),
        { kind: 'css-replace', file, module: 'tailwindcss/preflight.css', css: '' },
      ],
    },
    {
      when: 'class-clash',
      says: 'Tailwind generates no utility for these classes, which the app already uses: {classes}.',
      steps: [
        {
          kind: 'css-rules',
          file,
          comment: 'The app already uses these classes: {classes}.',
          css: "@source not inline('{classes}');",
        },
      ],
    },
  ];
}

/** Part of the proof's failure text. The repair below is triggered by it. */
const RESET_WINS = 'wins over every utility';

function unlayeredUtilities(file: string): RepairInput {
  const module = 'tailwindcss/utilities.css';
  return {
    id: 'unlayered-utilities',
    when: RESET_WINS,
    says: "The app's own reset wins over any cascade layer, so Tailwind's utilities are not put in a layer.",
    steps: [importParts(file), { kind: 'css-replace', file, module, css: `@import '${module}';` }],
  };
}

export const tailwind: RecipeDefinition = {
  name: 'tailwind',
  package: 'tailwindcss',
  calledInDocs: 'tailwind',
  summary: 'Utility-first CSS',
  versions: '^4.1.0',
  lockstep: [PLUGIN],
  docs: (version) =>
    semver.major(version) === 3
      ? ['https://v3.tailwindcss.com/docs/guides/angular']
      : [
          'https://tailwindcss.com/docs/installation/framework-guides/angular',
          'https://tailwindcss.com/docs/styling-with-utility-classes',
          'https://tailwindcss.com/docs/detecting-classes-in-source-files',
          'https://tailwindcss.com/docs/compatibility',
        ],

  recipe: ({ workspace, packages }) => {
    refuseVersion3(workspace);
    refuseOldWebpack(workspace);
    const entry = tailwindEntry(workspace);
    const stylesheet: StepInput[] = [
      { kind: 'css-import', file: entry, module: 'tailwindcss' },
      { kind: 'stylesheet', path: entry },
    ];
    const isImported = findStylesheet(workspace, IMPORT) !== undefined;
    return {
      steps: [
        { kind: 'install', packages: [...packages, 'postcss@^8'], dev: true },
        pluginStep(workspace),
        ...(isImported ? [] : stylesheet),
      ],
      ...(isImported
        ? {}
        : {
            variants: variants(entry),
            repairs: [unlayeredUtilities(entry)],
            notes: [EXISTING_APP_NOTE],
          }),
      manualActions: ignoredConfigs(workspace, entry),
      proof: {
        // Other frameworks have a p-4 too, and apps style their divs.
        template:
          '<data class="p-4.25 w-[137px] bg-sky-200" style="display: block">Tailwind</data>',
        expect: [
          {
            selector: 'data',
            style: { property: 'padding-top', isNot: '0px' },
            says: 'p-4.25 gives {value} padding',
            otherwise: `A reset of the app, such as * { padding: 0 }, ${RESET_WINS} until you put it inside @layer base`,
          },
          // Only a running compiler can make this class.
          {
            selector: 'data',
            style: { property: 'width', is: '137px' },
            says: 'classes are generated from templates',
          },
        ],
      },
    };
  },

  upkeep: ({ workspace, versionOf }) => {
    const isUnused =
      dependencyVersion(workspace, 'tailwindcss') && !findStylesheet(workspace, IMPORT);
    const file = tailwindEntry(workspace);
    if (isUnused || !/\.s?css$/.test(file)) return [];
    const fits = (name: string, range: string): boolean =>
      semver.satisfies(versionOf(name) ?? '', range);

    const steps: StepInput[] = [];
    if (fits('tailwindcss', '>=4.1.0')) {
      const paths = RECORDS.map((path) => posix.relative(`/${posix.dirname(file)}`, `/${path}`));
      steps.push({
        kind: 'css-rules',
        file,
        comment: 'Keep words in the integration records from becoming classes.',
        css: paths.map((path) => `@source not '${path}';`).join('\n'),
      });
    }
    const hasReset = !findStylesheet(workspace, IMPORT) || hasPreflight(workspace);
    if (hasReset && fits('@angular/material', '<21.1.0')) {
      steps.push({
        kind: 'css-rules',
        file,
        comment: "Keep Tailwind's reset from drawing a line in Material's outlined fields.",
        css: '.mdc-notched-outline__notch {\n  border-inline-end-style: none;\n}',
      });
    }
    return steps;
  },
};
