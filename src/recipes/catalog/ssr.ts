import { join } from 'node:path';
import type { Route } from '../../code/routes.js';
import { IntegrateError } from '../../system/errors.js';
import { readText } from '../../system/text-file.js';
import { rendersOnServer } from '../../workspace/detect.js';
import { packageDirectory } from '../../workspace/packages.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import { appRoutes, hashRouting } from '../app-routes.js';
import { quoted } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import type { StepInput } from '../schema.js';
import { appFile, buildListItem, install } from '../steps.js';
import { angularGuides } from './docs-urls.js';
import { ssrExample } from './examples.js';

/** Whether the builder has `allowedHosts`, which came with patch releases of 19, 20 and 21. */
function checksHosts({ root }: Workspace): boolean {
  const builder = packageDirectory(root, '@angular/build') ?? '';
  return (
    readText(join(builder, 'src/builders/application/schema.json'))?.includes('allowedHosts') ??
    false
  );
}

function refuseHashRouting(workspace: Workspace): void {
  const found = rendersOnServer(workspace) ? undefined : hashRouting(workspace);
  if (!found) return;
  throw new IntegrateError(
    'conflict',
    `The app uses hash routing (${found.setting} in ${found.file}). A browser never sends the part of a URL after #, so a server cannot tell which page to render.`,
    `Turn ${found.setting} off, which changes the app's URLs from /#/page to /page, then run again.`,
  );
}

/** A browser shows the root component where no route matches `/`, but the server answers 404. */
const START_ROUTE: StepInput = {
  kind: 'route',
  code: "{ path: '', pathMatch: 'full', children: [] }",
};

function lacksStart(routes: Route[]): boolean {
  return routes.length > 0 && !routes.some(({ path }) => path === '' || path === '**');
}

/** The build cannot know a parameter's values, what a wildcard catches, or who passes a guard. */
function needsRequest({ path, redirects, isGuarded }: Route): boolean {
  return /(^|\/):/.test(path) || (path.endsWith('**') && !redirects) || isGuarded;
}

/** The render mode for each path, with `**` last. Undefined where all can be prerendered. */
function renderModes(routes: Route[] | undefined): [string, string][] | undefined {
  if (!routes) return [['**', 'Server']];
  const dynamic = new Set(routes.filter(needsRequest).map(({ path }) => path));
  if (dynamic.size === 0) return undefined;
  if (!dynamic.has('**'))
    return [...[...dynamic].map((path): [string, string] => [path, 'Server']), ['**', 'Prerender']];
  const fixed = routes.filter(({ path }) => !dynamic.has(path) && !path.endsWith('**'));
  const paths = [...new Set(fixed.map(({ path }) => path))];
  return [...paths.map((path): [string, string] => [path, 'Prerender']), ['**', 'Server']];
}

/** Replaces the schematic's file, which prerenders every route. */
function serverRoutes(file: string, modes: [string, string][]): StepInput {
  const entries = modes.map(
    ([path, mode]) => `  { path: ${quoted(path)}, renderMode: RenderMode.${mode} },\n`,
  );
  const text = `import { RenderMode, ServerRoute } from '@angular/ssr';

export const serverRoutes: ServerRoute[] = [
${entries.join('')}];
`;
  return { kind: 'file', file, text, replaces: true };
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
    refuseHashRouting(workspace);
    const routesFile = appFile(workspace, 'app.routes.server.ts');
    const isNew = fileText(workspace, routesFile) === undefined;
    const routes = appRoutes(workspace);
    const modes = isNew ? renderModes(routes) : undefined;
    const startPage = {
      id: 'start-route',
      when: 'Cannot GET',
      says: 'The server answers only for routes, so the start page got an empty one.',
      steps: [START_ROUTE],
    };
    const onRequest = {
      id: 'render-on-request',
      when: 'getPrerenderParams|cannot use prerendering|server route does not match any routes',
      says: 'Some routes cannot be prerendered, so each page is rendered on request.',
      steps: [serverRoutes(routesFile, [['**', 'Server']])],
    };
    // Without an allowed host, the built server refuses to render.
    const localhost = buildListItem(workspace, ['security', 'allowedHosts'], 'localhost');
    const options = angularMajor < 20 ? { serverRouting: true } : {};
    return {
      steps: [
        ...install(packages),
        { kind: 'schematic', collection: '@angular/ssr', options },
        ...(routes && lacksStart(routes) ? [START_ROUTE] : []),
        ...(modes ? [serverRoutes(routesFile, modes)] : []),
        ...(checksHosts(workspace) ? [localhost] : []),
      ],
      repairs: [...(isNew ? [onRequest] : []), ...(routes ? [] : [startPage])],
      notes: modes
        ? [
            'Routes that the build cannot prerender are rendered on request: see app.routes.server.ts.',
          ]
        : [],
      manualActions: [
        {
          id: 'ssr-allowed-hosts',
          when: 'Before you deploy',
          what: "Add your site's host names to security.allowedHosts in angular.json.",
          errorIfSkipped: 'The server refuses to render: the host "is not allowed".',
          verification: 'The source of the deployed page contains ng-server-context.',
        },
      ],
      proof: {
        example: ssrExample,
        requests: [
          {
            path: '.',
            text: 'ng-server-context',
            needsServer: true,
            says: 'the server sends a rendered page',
          },
        ],
      },
    };
  },
};
