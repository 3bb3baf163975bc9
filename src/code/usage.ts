import type { Node } from '@babel/types';
import { calleeOf, childrenOf, nameOf } from './source.js';

/** The names that a file uses outside its imports, as values and as types. */
export interface UsedNames {
  values: Set<string>;
  types: Set<string>;
}

const TYPE_ONLY = new Set([
  'TSTypeAnnotation',
  'TSTypeParameterInstantiation',
  'TSTypeParameterDeclaration',
  'TSTypeAliasDeclaration',
  'TSInterfaceDeclaration',
  'TSExpressionWithTypeArguments',
  'TSDeclareFunction',
  'TSDeclareMethod',
]);

/** Angular injects a constructor's parameter by its type, unless `@Inject` names a token. */
function injectedType(parameter: Node): string | undefined {
  const inner = parameter.type === 'TSParameterProperty' ? parameter.parameter : parameter;
  const decorators = [parameter, inner].flatMap((node) =>
    'decorators' in node ? (node.decorators ?? []) : [],
  );
  if (inner.type !== 'Identifier' || inner.typeAnnotation?.type !== 'TSTypeAnnotation')
    return undefined;
  if (decorators.some(({ expression }) => calleeOf(expression) === 'Inject')) return undefined;
  const { typeAnnotation } = inner.typeAnnotation;
  const type = typeAnnotation.type === 'TSUnionType' ? typeAnnotation.types[0] : typeAnnotation;
  if (type?.type !== 'TSTypeReference') return undefined;
  return nameOf(type.typeName.type === 'TSQualifiedName' ? type.typeName.left : type.typeName);
}

function injectedTypes(node: Node): string[] {
  if (node.type !== 'ClassDeclaration' || !node.decorators?.length) return [];
  return node.body.body
    .flatMap((member) =>
      member.type === 'ClassMethod' && member.kind === 'constructor' ? member.params : [],
    )
    .flatMap((parameter) => injectedType(parameter) ?? []);
}

/** Whether the node is a property name, which refers to no variable. */
function isPropertyName(child: Node, parent: Node): boolean {
  if ('computed' in parent && parent.computed) return false;
  return (
    ('key' in parent && parent.key === child) || ('property' in parent && parent.property === child)
  );
}

export function usedNames(program: Node): UsedNames {
  const used: UsedNames = { values: new Set(), types: new Set() };
  const visit = (node: Node, isInType: boolean): void => {
    if (node.type === 'ImportDeclaration') return;
    const isType =
      isInType || TYPE_ONLY.has(node.type) || ('exportKind' in node && node.exportKind === 'type');
    if (node.type === 'Identifier') used[isType ? 'types' : 'values'].add(node.name);
    for (const name of injectedTypes(node)) used.values.add(name);
    const castTo = 'typeAnnotation' in node ? node.typeAnnotation : undefined;
    for (const child of childrenOf(node))
      if (!isPropertyName(child, node)) visit(child, isType || child === castTo);
  };
  visit(program, false);
  return used;
}
