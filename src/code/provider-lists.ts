// Finds the provider lists of an entry point. The browser and the server share only some of them.
import type { ArrayExpression, CallExpression, Node } from '@babel/types';
import { argumentOf, findBootstrap, isModuleBootstrap, metadataOf } from './bootstrap.js';
import {
  exportOf,
  follow,
  openModule,
  propertyOf,
  type NodeInFile,
  type ReadFile,
} from './follow.js';
import { calleeOf, nodesIn, rangeOf } from './source.js';

export type ProviderList = NodeInFile<ArrayExpression>;

/** This limit ends circular references. */
const MAX_DEPTH = 8;

function within({ source }: NodeInFile, nodes: readonly (Node | null)[]): NodeInFile[] {
  return nodes.flatMap((node) =>
    node ? { source, node: node.type === 'SpreadElement' ? node.argument : node } : [],
  );
}

/** Returns the list, and the lists that are spread or nested in it. */
function listsIn(value: NodeInFile | undefined, read: ReadFile, depth: number): ProviderList[] {
  const list = value && depth < MAX_DEPTH ? follow(value, 'ArrayExpression', read) : undefined;
  if (!list) return [];
  // A list that a function returns is skipped, because other code may call that function too.
  const inner = within(list, list.node.elements).filter(({ node }) => !calleeOf(node));
  return [list, ...inner.flatMap((item) => listsIn(item, read, depth + 1))];
}

function listsOfConfig(config: NodeInFile, read: ReadFile, depth: number = 0): ProviderList[] {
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

/** Imports are followed, because a server module imports the browser module or a shared one. */
function listsOfModule(
  module: NodeInFile | undefined,
  read: ReadFile,
  depth: number,
): ProviderList[] {
  const metadata = metadataOf(module, read);
  if (!metadata) return [];
  const imports = depth < 2 ? listsIn(propertyOf(metadata, 'imports'), read, 0) : [];
  const imported = imports.flatMap((list) => within(list, list.node.elements));
  return [
    ...listsIn(propertyOf(metadata, 'providers'), read, 0),
    ...imported.flatMap((inner) => listsOfModule(inner, read, depth + 1)),
  ];
}

function listsOfCall(call: NodeInFile<CallExpression>, read: ReadFile): ProviderList[] {
  if (isModuleBootstrap(call)) return listsOfModule(argumentOf(call, 0), read, 0);
  const config = argumentOf(call, 1);
  return config ? listsOfConfig(config, read) : [];
}

/** The NgModule that a server entry point exports, if it has no bootstrap call. */
export function serverModule(entry: string, read: ReadFile): NodeInFile | undefined {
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
