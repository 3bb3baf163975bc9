import semver from 'semver';
import { parseJson, valueAt } from '../../system/json.js';
import { ANGULAR_FILE } from '../../workspace/project.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import type { RecipeDefinition } from '../definition.js';
import type { StepInput } from '../schema.js';
import { repositoryFiles } from './docs-urls.js';

const PACKAGE = 'angular-eslint';
const FAULT = `import { Component, OnInit } from '@angular/core';

@Component({ template: '' })
export class Planted implements OnInit {
  ngOnInit(): void {}
}
`;

/** Its `ng-add` gives a project the lint target only where that is the workspace's only one. */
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
  isSetUp: ({ project }) => project.targets.lint?.builder === '@angular-eslint/builder:lint',
  docs: (version) =>
    repositoryFiles('angular-eslint/angular-eslint', `v${version}`, [
      'README.md',
      `docs/CONFIGURING_${semver.major(version) >= 22 ? 'ESLINT' : 'FLAT_CONFIG'}.md`,
    ]),

  recipe: ({ workspace, packages }) => ({
    steps: [
      { kind: 'install', packages, dev: true },
      { kind: 'schematic', collection: PACKAGE },
      ...targetSteps(workspace),
    ],
    proof: {
      plantedFaults: [
        {
          source: FAULT,
          ng: ['lint', workspace.project.name, '--lint-file-patterns={file}'],
          text: '@angular-eslint/no-empty-lifecycle-method',
          says: 'ng lint catches a planted fault',
        },
      ],
    },
  }),
};
