import { posix } from 'node:path';
import type { Node, ObjectExpression } from '@babel/types';
import { calleeOf, nameOf, nodesIn, parseSource, type Source } from './source.js';

export interface ReadFile {
  (file: string): string | undefined;
  /**
   * Resolves a path alias. Edits leave it unset, because an aliased file may be shared with other
   * apps.
   */
  resolveAlias?: (specifier: string) => string[];
}

/** A syntax node and the file that contains it. */
export interface NodeInFile<Kind extends Node = Node> {
  source: Source;
  node: Kind;
}

const MAX_STEPS = 20;

/** Opens one of the app's own modules, by a relative path or a path from the workspace root. */
export function openModule(from: string, specifier: string, read: ReadFile): Source | undefined {
  const paths = specifier.startsWith('.')
    ? [posix.join(posix.dirname(from), specifier)]
    : [...(read.resolveAlias?.(specifier) ?? []), posix.normalize(specifier)];
  const stems = paths.map((path) => path.replace(/\.[jt]s$/, ''));
  for (const file of stems.flatMap((stem) => [`${stem}.ts`, `${stem}/index.ts`])) {
    const text = read(file);
    if (text !== undefined) return parseSource(file, text);
  }
  return undefined;
}

function declared(
  source: Source,
  name: string,
  read: ReadFile,
  left: number,
): NodeInFile | undefined {
  if (left === 0) return undefined;
  const elsewhere = (specifier: string, as: string): NodeInFile | undefined => {
    const other = openModule(source.file, specifier, read);
    return other && declared(other, as, read, left - 1);
  };
  for (const node of nodesIn(source.program)) {
    if (node.type === 'VariableDeclarator' && nameOf(node.id) === name && node.init) {
      return { source, node: node.init };
    }
    if (node.type === 'ClassDeclaration' || node.type === 'FunctionDeclaration') {
      if (nameOf(node.id) === name) return { source, node };
    }
    if (node.type === 'ExportDefaultDeclaration' && name === 'default') {
      return { source, node: node.declaration };
    }
    if (node.type === 'ImportDeclaration') {
      const own = node.specifiers.find(({ local }) => local.name === name);
      const as = own?.type === 'ImportSpecifier' ? nameOf(own.imported) : 'default';
      if (own) return elsewhere(node.source.value, as as string);
    }
    if (node.type === 'ExportNamedDeclaration' && node.source) {
      const own = node.specifiers.find(({ exported }) => nameOf(exported) === name);
      if (own?.type === 'ExportSpecifier') return elsewhere(node.source.value, own.local.name);
    }
  }
  return source.program.body
    .map((node) =>
      node.type === 'ExportAllDeclaration' ? elsewhere(node.source.value, name) : undefined,
    )
    .find(Boolean);
}

/** Finds the declaration of a module's export. */
export function exportOf(source: Source, name: string, read: ReadFile): NodeInFile | undefined {
  return declared(source, name, read, MAX_STEPS);
}

export function propertyOf(
  { source, node }: NodeInFile<ObjectExpression>,
  name: string,
): NodeInFile | undefined {
  const property = node.properties.findLast(
    (candidate) => candidate.type === 'ObjectProperty' && nameOf(candidate.key) === name,
  );
  return property?.type === 'ObjectProperty' ? { source, node: property.value } : undefined;
}

function stepFrom(
  { source, node }: NodeInFile,
  read: ReadFile,
  left: number,
): NodeInFile | undefined {
  const to = (next: Node | null | undefined): NodeInFile | undefined =>
    next ? { source, node: next } : undefined;
  switch (node.type) {
    case 'Identifier':
      return declared(source, node.name, read, MAX_STEPS);
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
      return to(node.expression);
    case 'LogicalExpression':
      // As in `config.providers ?? []`.
      return node.operator !== '&&' && node.right.type === 'ArrayExpression'
        ? to(node.left)
        : undefined;
    case 'MemberExpression': {
      const owner = follow({ source, node: node.object }, 'ObjectExpression', read, left >> 1);
      const name = node.computed ? undefined : nameOf(node.property);
      return owner && name ? propertyOf(owner, name) : undefined;
    }
    case 'CallExpression':
      return to(calleeOf(node) === 'mergeApplicationConfig' ? node.arguments[0] : node.callee);
    case 'ArrowFunctionExpression':
    case 'FunctionDeclaration':
      return to(node.body);
    case 'BlockStatement':
      return to(node.body.find((statement) => statement.type === 'ReturnStatement')?.argument);
    default:
      return undefined;
  }
}

/** Follows variables, imports and factory calls until it reaches a node of the given type. */
export function follow<Type extends Node['type']>(
  from: NodeInFile,
  type: Type,
  read: ReadFile,
  steps: number = MAX_STEPS,
): NodeInFile<Extract<Node, { type: Type }>> | undefined {
  let place: NodeInFile | undefined = from;
  for (let step = 0; place && step < steps; step++) {
    if (place.node.type === type) return place as NodeInFile<Extract<Node, { type: Type }>>;
    place = stepFrom(place, read, steps);
  }
  return undefined;
}
