// Reads the app's routes from its source, for steps that need them before any build.
import type { Node } from '@babel/types';
import { metadataOf, notFound } from './bootstrap.js';
import { appendTo, containsCode, type Addition, type Rewrites } from './edits.js';
import {
  exportOf,
  follow,
  openModule,
  propertyOf,
  type NodeInFile,
  type ReadFile,
} from './follow.js';
import { calleeOf, nameOf, nodesIn, type Source } from './source.js';

export interface Route {
  /** The full path, without a leading slash. */
  path: string;
  redirects: boolean;
  /** Whether the route or one of its parents has a guard. */
  isGuarded: boolean;
}

/** An `undefined` entry marks routes that are known only at run time. */
type Found = (Route | undefined)[];

const MAX_DEPTH = 12;
const GUARDS = ['canActivate', 'canActivateChild', 'canMatch', 'canLoad'];

function isRouterCall(node: Node, method: string): boolean {
  return (
    node.type === 'CallExpression' &&
    node.callee.type === 'MemberExpression' &&
    nameOf(node.callee.object) === 'RouterModule' &&
    nameOf(node.callee.property) === method
  );
}

function argument({ source, node }: NodeInFile, index: number): NodeInFile | undefined {
  const given = node.type === 'CallExpression' ? node.arguments[index] : undefined;
  return given && { source, node: given };
}

/** The export that `() => import('./a').then((m) => m.B)` loads. */
function lazyExport(loader: NodeInFile, read: ReadFile): NodeInFile | undefined {
  const nodes = nodesIn(loader.node);
  const loads = nodes.filter(
    (node) => node.type === 'CallExpression' && node.callee.type === 'Import',
  );
  const [load] = loads;
  if (!load) return loader;
  const specifier = argument({ ...loader, node: load }, 0)?.node;
  if (loads.length > 1 || specifier?.type !== 'StringLiteral') return undefined;

  const then = nodes.find((node) => calleeOf(node) === 'then');
  const picker = then && argument({ ...loader, node: then }, 0)?.node;
  const body = picker?.type === 'ArrowFunctionExpression' ? picker.body : undefined;
  const name = then ? nameOf(body?.type === 'MemberExpression' ? body.property : body) : 'default';
  const module = openModule(loader.source.file, specifier.value, read);
  return module && name ? exportOf(module, name, read) : undefined;
}

/**
 * The arguments of `RouterModule.forChild` in a module and in the app's modules that it imports.
 */
function childRouteLists(
  module: NodeInFile | undefined,
  read: ReadFile,
  depth: number = 0,
): NodeInFile[] {
  const metadata = depth < MAX_DEPTH ? metadataOf(module, read) : undefined;
  const listed = metadata && propertyOf(metadata, 'imports');
  const imports = listed && follow(listed, 'ArrayExpression', read);
  return (imports?.node.elements ?? []).flatMap((node) => {
    if (!node || !imports) return [];
    const item = { source: imports.source, node };
    if (isRouterCall(node, 'forChild')) return argument(item, 0) ?? [];
    return childRouteLists(item, read, depth + 1);
  });
}

function lazyRoutes(loader: NodeInFile, parent: Route, read: ReadFile, depth: number): Found {
  const loaded = lazyExport(loader, read);
  const lists = metadataOf(loaded, read) ? childRouteLists(loaded, read) : [loaded];
  return lists.flatMap((list) => routesIn(list, parent, read, depth));
}

function routeAt(item: NodeInFile, parent: Route, read: ReadFile, depth: number): Found {
  // A route that a function builds cannot be read from the source.
  const route = calleeOf(item.node) ? undefined : follow(item, 'ObjectExpression', read);
  const given = route && propertyOf(route, 'path');
  const path = given && follow(given, 'StringLiteral', read)?.node.value;
  if (!route || path === undefined) return [undefined];
  if (route.node.properties.some(({ type }) => type !== 'ObjectProperty')) return [undefined];

  const own: Route = {
    path: [parent.path, path].filter(Boolean).join('/'),
    redirects: propertyOf(route, 'redirectTo') !== undefined,
    isGuarded: parent.isGuarded || GUARDS.some((guard) => propertyOf(route, guard)),
  };
  const [children, loader] = [propertyOf(route, 'children'), propertyOf(route, 'loadChildren')];
  return [
    own,
    ...(children ? routesIn(children, own, read, depth) : []),
    ...(loader ? lazyRoutes(loader, own, read, depth) : []),
  ];
}

function routesIn(
  value: NodeInFile | undefined,
  parent: Route,
  read: ReadFile,
  depth: number,
): Found {
  const list = value && depth < MAX_DEPTH ? follow(value, 'ArrayExpression', read) : undefined;
  if (!list) return [undefined];
  const { source } = list;
  return list.node.elements.flatMap((node) => {
    if (!node) return [];
    return node.type === 'SpreadElement'
      ? routesIn({ source, node: node.argument }, parent, read, depth + 1)
      : routeAt({ source, node }, parent, read, depth + 1);
  });
}

/** The calls that set the router up. */
function routerCalls(sources: readonly Source[]): NodeInFile[] {
  return sources.flatMap((source) =>
    nodesIn(source.program)
      .filter((node) => calleeOf(node) === 'provideRouter' || isRouterCall(node, 'forRoot'))
      .map((node) => ({ source, node })),
  );
}

/** Every route, lazy children included. Undefined where some cannot be read from the source. */
export function findRoutes(
  sources: readonly Source[],
  rootModule: NodeInFile | undefined,
  read: ReadFile,
): Route[] | undefined {
  const lists = [
    ...childRouteLists(rootModule, read),
    ...routerCalls(sources).map((call) => argument(call, 0)),
  ];
  const top: Route = { path: '', redirects: false, isGuarded: false };
  const found = lists.flatMap((list) => routesIn(list, top, read, 0));
  return found.every((route) => route !== undefined) ? found : undefined;
}

export function addRoute(route: Addition, sources: readonly Source[], read: ReadFile): Rewrites {
  const [call] = routerCalls(sources);
  const given = call && argument(call, 0);
  const list = given && follow(given, 'ArrayExpression', read);
  if (!list) throw notFound('The list of routes', call?.source.file ?? "the app's code");
  return containsCode(list, route.code) ? new Map<string, string>() : appendTo(list, route);
}

function hashSetting({ source, node }: NodeInFile, read: ReadFile): string | undefined {
  if (calleeOf(node) === 'withHashLocation') return 'withHashLocation()';
  if (node.type !== 'ObjectProperty') return undefined;
  const key = nameOf(node.key);
  if (key === 'useClass' && nameOf(node.value) === 'HashLocationStrategy')
    return 'HashLocationStrategy';
  const isOn =
    key === 'useHash' && follow({ source, node: node.value }, 'BooleanLiteral', read)?.node.value;
  return isOn ? 'useHash' : undefined;
}

/** Finds the file and the setting that turn on hash routing. */
export function findHashRouting(
  sources: readonly Source[],
  read: ReadFile,
): { file: string; setting: string } | undefined {
  return sources
    .flatMap((source) => nodesIn(source.program).map((node) => ({ source, node })))
    .flatMap((place) => {
      const setting = hashSetting(place, read);
      return setting ? { file: place.source.file, setting } : [];
    })[0];
}
