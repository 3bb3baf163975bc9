// Which lists of providers an entry point ends up with. A browser and a server share only some.
import type { ArrayExpression, CallExpression, Node } from '@babel/types';
import { argumentOf, findBootstrap, isModuleBootstrap, metadataOf } from './bootstrap.js';
import { exportOf, follow, openModule, propertyOf, type Place, type ReadFile } from './follow.js';
import { calleeOf, nodesIn, rangeOf } from './source.js';

export type ProviderList = Place<ArrayExpression>;

/** Code may refer to itself in a circle. */
const MAX_DEPTH = 8;

function within({ source }: Place, nodes: readonly (Node | null)[]): Place[] {
  return nodes.flatMap((node) =>
    node ? { source, node: node.type === 'SpreadElement' ? node.argument : node } : [],
  );
}

/** The list, and those that are spread or nested in it. */
function listsIn(value: Place | undefined, read: ReadFile, depth: number): ProviderList[] {
  const list = value && depth < MAX_DEPTH ? follow(value, 'ArrayExpression', read) : undefined;
  if (!list) return [];
  // A function may be called from anywhere, and with other arguments.
  const inner = within(list, list.node.elements).filter(({ node }) => !calleeOf(node));
  return [list, ...inner.flatMap((item) => listsIn(item, read, depth + 1))];
}

function listsOfConfig(config: Place, read: ReadFile, depth: number = 0): ProviderList[] {
  if (depth > MAX_DEPTH) return [];
  const call = follow(config, 'CallExpression', read);
  if (call && calleeOf(call.node) === 'mergeApplicationConfig')
    return within(call, call.node.arguments).flatMap((part) =>
      listsOfConfig(part, read, depth + 1),
    );

  const settings = follow(config, 'ObjectExpression', read);
  if (!settings) return [];
  const own = propertyOf(settings, 'providers');
  if (own) return listsIn(own, read, 0);
  const spreads = settings.node.properties.filter(({ type }) => type === 'SpreadElement');
  const lists = within(settings, spreads).map((part) => listsOfConfig(part, read, depth + 1));
  return lists.findLast(({ length }) => length > 0) ?? [];
}

/** A server's module imports the browser's, or both import one that holds the app. */
function listsOfModule(module: Place | undefined, read: ReadFile, depth: number): ProviderList[] {
  const metadata = metadataOf(module, read);
  if (!metadata) return [];
  const imports = depth < 2 ? listsIn(propertyOf(metadata, 'imports'), read, 0) : [];
  const imported = imports.flatMap((list) => within(list, list.node.elements));
  return [
    ...listsIn(propertyOf(metadata, 'providers'), read, 0),
    ...imported.flatMap((inner) => listsOfModule(inner, read, depth + 1)),
  ];
}

function listsOfCall(call: Place<CallExpression>, read: ReadFile): ProviderList[] {
  if (isModuleBootstrap(call)) return listsOfModule(argumentOf(call, 0), read, 0);
  const config = argumentOf(call, 1);
  return config ? listsOfConfig(config, read) : [];
}

/** The module that a server's entry point exports, where it has no call that starts the app. */
export function serverModule(entry: string, read: ReadFile): Place | undefined {
  const main = openModule('', entry, read);
  if (!main) return undefined;
  if (nodesIn(main.program).some((node) => calleeOf(node)?.startsWith('bootstrap')))
    return undefined;
  return ['default', 'AppServerModule']
    .map((name) => exportOf(main, name, read))
    .find((place) => metadataOf(place, read));
}

/** The lists that an entry point's root injector is made from, the outermost first. */
export function providerLists(entry: string, read: ReadFile): ProviderList[] {
  const module = serverModule(entry, read);
  return module ? listsOfModule(module, read, 0) : listsOfCall(findBootstrap(entry, read), read);
}

export function isSameList(a: ProviderList, b: ProviderList): boolean {
  return (
    a.source.file === b.source.file &&
    a.source.text === b.source.text &&
    rangeOf(a.node).start === rangeOf(b.node).start
  );
}
