import type { CallExpression, Node, ObjectExpression } from '@babel/types';
import { IntegrateError } from '../system/errors.js';
import { follow, openModule, type NodeInFile, type ReadFile } from './follow.js';
import { calleeOf, nodesIn, type Source } from './source.js';

export type Settings = NodeInFile<ObjectExpression>;

export function notFound(what: string, file: string): IntegrateError {
  return new IntegrateError(
    'unknown-bootstrap',
    `${what} could not be found from ${file}.`,
    'Import it by a relative path and write it out as a literal, or set the library up by hand.',
  );
}

function bootstrapIn(source: Source | undefined): NodeInFile<CallExpression> | undefined {
  const node = source && nodesIn(source.program).find(isBootstrap);
  return node && { source, node };
}

function isBootstrap(node: Node): node is CallExpression {
  return ['bootstrapApplication', 'bootstrapModule'].includes(calleeOf(node) ?? '');
}

/** Finds the bootstrap call, in the entry point or in a module that the entry point imports. */
export function findBootstrap(entry: string, read: ReadFile): NodeInFile<CallExpression> {
  const main = openModule('', entry, read);
  const loaded = (): (Source | undefined)[] =>
    (main ? nodesIn(main.program) : [])
      .flatMap((node) => (node.type === 'StringLiteral' && node.value[0] === '.' ? node.value : []))
      .map((specifier) => openModule(entry, specifier, read));
  const found = bootstrapIn(main) ?? loaded().map(bootstrapIn).find(Boolean);
  if (found) return found;
  throw notFound('The call that starts the app', entry);
}

/** The metadata object of a `@Component` or `@NgModule` decorator. */
export function metadataOf(
  reference: NodeInFile | undefined,
  read: ReadFile,
): Settings | undefined {
  const declaration = reference && follow(reference, 'ClassDeclaration', read);
  const call = declaration?.node.decorators
    ?.map(({ expression }) => expression)
    .find((expression) => ['Component', 'NgModule'].includes(calleeOf(expression) ?? ''));
  const node = call?.type === 'CallExpression' ? call.arguments[0] : undefined;
  return declaration && node && follow({ ...declaration, node }, 'ObjectExpression', read);
}

export function argumentOf(
  call: NodeInFile<CallExpression>,
  index: number,
): NodeInFile | undefined {
  const node = call.node.arguments[index];
  return node && { source: call.source, node };
}

export function isModuleBootstrap({ node }: NodeInFile<CallExpression>): boolean {
  return calleeOf(node) === 'bootstrapModule';
}

/** The object that holds the root providers: the application config, or the root module's. */
export function rootSettings(
  call: NodeInFile<CallExpression>,
  read: ReadFile,
): Settings | undefined {
  if (isModuleBootstrap(call)) return metadataOf(argumentOf(call, 0), read);
  const config = argumentOf(call, 1);
  return config && follow(config, 'ObjectExpression', read);
}
