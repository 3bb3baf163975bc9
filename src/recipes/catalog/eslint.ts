import { posix } from 'node:path';
import semver from 'semver';
import { scriptImports } from '../../code/references.js';
import { parseJson, valueAt } from '../../system/json.js';
import { ANGULAR_FILE } from '../../workspace/project.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import { quoted } from '../client-settings.js';
import type { RecipeContext, RecipeDefinition } from '../definition.js';
import { findEslintConfig, type EslintConfig } from '../eslint-config.js';
import type { RecipeInput, StepInput } from '../schema.js';
import { file } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';

const PACKAGE = 'angular-eslint';
const BUILDER = '@angular-eslint/builder';
const LINT_VIOLATION = `import { Component, OnInit } from '@angular/core';

@Component({ template: '' })
export class Planted implements OnInit {
  ngOnInit(): void {}
}
`;

const ANGULAR_RULES = `
  ...angular.configs.tsRecommended.map((config) => ({ ...config, files: ['**/*.ts'] })),
  { files: ['**/*.ts'], processor: angular.processInlineTemplates },
  ...[...angular.configs.templateRecommended, ...angular.configs.templateAccessibility].map(
    (config) => ({ ...config, files: ['**/*.html'] }),
  ),`;

const LEGACY_RULES = {
  overrides: [
    {
      files: ['*.ts'],
      extends: [
        'plugin:@angular-eslint/recommended',
        'plugin:@angular-eslint/template/process-inline-templates',
      ],
    },
    { files: ['*.html'], extends: ['plugin:@angular-eslint/template/recommended'] },
  ],
};

function flatConfig({ file: path, isLegacy }: EslintConfig): string {
  const header = "import angular from 'angular-eslint';\n";
  if (isLegacy) return `${header}\nexport default [${ANGULAR_RULES}\n];\n`;
  const folder = posix.dirname(path);
  const moved =
    folder === '.' ? '' : `\n  .map((config) => ({ basePath: ${quoted(folder)}, ...config }))`;
  return `${header}import teamConfig from ${quoted(path.startsWith('../') ? path : `./${path}`)};

// Its entries for all files are meant for scripts, and would fail on templates.
const team = [await teamConfig]
  .flat(Infinity)${moved}
  .map((config) =>
    !config.files && (config.rules || config.languageOptions)
      ? { ...config, ignores: [...(config.ignores ?? []), '**/*.html'] }
      : config,
  );

// For ng lint: Angular's rules, then those of ${path}, which win.
export default [${ANGULAR_RULES}
  ...team,
];
`;
}

/** A config with Angular's rules, under a name that ESLint never loads instead of the team's config. */
function angularConfig(
  { workspace, version }: RecipeContext,
  team: EslintConfig,
): { path: string; steps: StepInput[] } {
  const hasAngularRules = scriptImports(team.file, fileText(workspace, team.file) ?? '').some(
    ({ specifier }) => specifier === PACKAGE || specifier.startsWith(`@${PACKAGE}/`),
  );
  if (!team.isLegacy && hasAngularRules) {
    return { path: team.file, steps: [] };
  }
  // Before 22, the builder reads only the legacy format where the workspace has no flat config.
  if (team.isLegacy && semver.major(version) < 22) {
    const path = 'angular.eslintrc.json';
    const plugins = ['eslint-plugin', 'eslint-plugin-template', 'template-parser'];
    const packages = plugins.map((name) => `@angular-eslint/${name}@${version}`);
    const steps: StepInput[] = [
      {
        kind: 'install',
        packages: [...packages, '@typescript-eslint/parser@^8'],
        dev: true,
        keepsInstalled: true,
      },
      file(path, `${JSON.stringify(LEGACY_RULES, null, 2)}\n`),
    ];
    return { path, steps };
  }
  // ESLint loads TypeScript only through a config that is TypeScript itself.
  const path = `angular.eslint.config.${team.file.endsWith('ts') ? 'mts' : 'mjs'}`;
  return { path, steps: [file(path, flatConfig(team))] };
}

/** The schematic would shadow the team's config, and move ESLint to its newest major. */
function besideTeamConfig(context: RecipeContext, team: EslintConfig): RecipeInput {
  const { workspace, version } = context;
  const { root, sourceRoot, configFile, targetsPath } = workspace.project;
  const { path, steps } = angularConfig(context, team);
  const lintFilePatterns = ['ts', 'html'].map((type) => `${root || sourceRoot}/**/*.${type}`);
  const target = { builder: `${BUILDER}:lint`, options: { lintFilePatterns, eslintConfig: path } };
  const migration = {
    id: 'eslint-convert-config',
    when: 'Before ng lint is your only linter',
    what: `ng lint cannot read ${team.file}. Convert it with: npx @eslint/migrate-config ${team.file}. Then import the result in ${path}.`,
    errorIfSkipped: "None is shown: ng lint checks only Angular's rules.",
    verification: 'ng lint reports a violation of one of your own rules.',
  };
  return {
    steps: [
      { kind: 'install', packages: [`${BUILDER}@${version}`], dev: true, keepsInstalled: true },
      ...steps,
      { kind: 'json', file: configFile, path: [...targetsPath, 'lint'], value: target },
      { kind: 'json', file: 'package.json', path: ['scripts', 'lint'], value: 'ng lint' },
    ],
    notes: [`${team.file} stays as it is, and ng lint uses ${path}.`],
    manualActions: team.isLegacy && semver.major(version) >= 22 ? [migration] : [],
  };
}

/** Its `ng-add` adds the lint target only if the workspace has a single project. */
function targetSteps(workspace: Workspace): StepInput[] {
  const projects = valueAt(parseJson(fileText(workspace, ANGULAR_FILE) ?? '{}', ANGULAR_FILE), [
    'projects',
  ]);
  return Object.keys(projects ?? {}).length > 1
    ? [{ kind: 'schematic', collection: PACKAGE, name: 'add-eslint-to-project' }]
    : [];
}

export const eslint: RecipeDefinition = {
  name: 'eslint',
  package: PACKAGE,
  aliases: ['@angular-eslint/schematics'],
  summary: 'Linting with angular-eslint',
  followsAngular: true,
  companions: () => ({ eslint: '>=9', 'typescript-eslint': '^8' }),
  isSetUp: ({ project }) => project.targets.lint?.builder === `${BUILDER}:lint`,
  docs: (version) =>
    repositoryFiles('angular-eslint/angular-eslint', `v${version}`, [
      'README.md',
      `docs/CONFIGURING_${semver.major(version) >= 22 ? 'ESLINT' : 'FLAT_CONFIG'}.md`,
    ]),

  recipe: (context) => {
    const { workspace, packages } = context;
    const team = findEslintConfig(workspace);
    const setUp: RecipeInput = team
      ? besideTeamConfig(context, team)
      : { steps: [{ kind: 'schematic', collection: PACKAGE }, ...targetSteps(workspace)] };
    return {
      ...setUp,
      steps: [{ kind: 'install', packages, dev: true }, ...setUp.steps],
      proof: {
        plantedFaults: [
          {
            source: LINT_VIOLATION,
            ng: ['lint', workspace.project.name, '--lint-file-patterns={file}'],
            // The rule's name would not do, because ESLint also prints it when it cannot find the
            // rule.
            text: 'Lifecycle methods should not be empty',
            says: 'ng lint catches a deliberate mistake',
          },
        ],
      },
    };
  },
};
