import { join } from 'node:path';
import { IntegrateError } from '../../system/errors.js';
import { readText } from '../../system/text-file.js';
import { rendersOnServer } from '../../workspace/detect.js';
import { packageDirectory } from '../../workspace/packages.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { RecipeDefinition } from '../definition.js';
import { buildListItem, install } from '../steps.js';
import { angularGuides } from './docs-urls.js';
import { ssrExample } from './examples.js';

/** The setting came with patch releases of 19, 20 and 21. */
function checksHosts({ root }: Workspace): boolean {
  const builder = packageDirectory(root, '@angular/build') ?? '';
  return (
    readText(join(builder, 'src/builders/application/schema.json'))?.includes('allowedHosts') ??
    false
  );
}

export const ssr: RecipeDefinition = {
  name: 'ssr',
  package: '@angular/ssr',
  summary: 'Server-side rendering and hydration',
  followsAngular: true,
  companions: () => ({ '@angular/platform-server': '*' }),
  isSetUp: (workspace) =>
    rendersOnServer(workspace) && workspace.project.options.outputMode !== 'static',
  docs: (version) => angularGuides(version, ['guide/ssr', 'guide/hydration']),

  recipe: ({ workspace, packages }) => {
    const { project, angularMajor } = workspace;
    if (project.entry.option === 'main') {
      throw new IntegrateError(
        'conflict',
        'The recipe for server-side rendering needs the application builder.',
        'Move to it with: ng update @angular/cli --name use-application-builder',
      );
    }
    // Without it, the built server refuses to render for anybody.
    const localhost = buildListItem(workspace, ['security', 'allowedHosts'], 'localhost');
    const options = angularMajor < 20 ? { serverRouting: true } : {};
    return {
      steps: [
        ...install(packages),
        { kind: 'schematic', collection: '@angular/ssr', options },

        ...(checksHosts(workspace) ? [localhost] : []),
      ],
      manualActions: [
        {
          when: 'Before you deploy',
          what: "Add your site's host names to security.allowedHosts in angular.json.",
          errorIfSkipped: 'The server refuses to render: the host "is not allowed".',
          verification: 'The source of the deployed page holds ng-server-context.',
        },
      ],
      proof: {
        example: ssrExample,
        requests: [
          { path: '.', text: 'ng-server-context', says: 'the server sends a rendered page' },
        ],
      },
    };
  },
};
