// Reads the static fields, such as `ɵcmp`, in which Angular's compiler describes a class.
import type { Node } from '@babel/types';
import { identifierOf, type Declaration } from './exports.js';
import { classOf } from './members.js';

/** An input or an output. */
export interface Binding {
  name: string;
  property: string;
  isRequired: boolean;
}

/** The type arguments of one such field. */
export function compiledField(declaration: Declaration, field: string): Node[] | undefined {
  const member = classOf(declaration)?.body.body.find(
    (node) => node.type === 'ClassProperty' && identifierOf(node.key) === field,
  );
  if (member?.type !== 'ClassProperty' || member.typeAnnotation?.type !== 'TSTypeAnnotation')
    return undefined;
  const type = member.typeAnnotation.typeAnnotation;
  return ('typeParameters' in type && type.typeParameters?.params) || [];
}

export function literalOf(node: Node | undefined): string | boolean | undefined {
  const literal = node?.type === 'TSLiteralType' ? node.literal : undefined;
  return literal?.type === 'StringLiteral' || literal?.type === 'BooleanLiteral'
    ? literal.value
    : undefined;
}

function propertiesOf(node: Node | undefined): Map<string, Node | undefined> {
  const members = node?.type === 'TSTypeLiteral' ? node.members : [];
  return new Map(
    members.flatMap((member) =>
      member.type === 'TSPropertySignature'
        ? [[identifierOf(member.key), member.typeAnnotation?.typeAnnotation] as const]
        : [],
    ),
  );
}

function elementsOf(node: Node | undefined): Node[] {
  return node?.type === 'TSTupleType' ? node.elementTypes : [];
}

function bindingsIn(map: Node | undefined): Binding[] {
  return [...propertiesOf(map)].map(([property, value]) => {
    const fields = propertiesOf(value);
    const name = String(literalOf(fields.get('alias') ?? value) ?? property);
    return { name, property, isRequired: literalOf(fields.get('required')) === true };
  });
}

/** The inputs or outputs of a component or directive, including those of its host directives. */
export function bindingsOf(declaration: Declaration, kind: 'inputs' | 'outputs'): Binding[] {
  const view = compiledField(declaration, 'ɵcmp') ?? compiledField(declaration, 'ɵdir') ?? [];
  const ofHosts = elementsOf(view[8]).map((host) => propertiesOf(host).get(kind));
  return [view[kind === 'inputs' ? 3 : 4], ...ofHosts].flatMap(bindingsIn);
}

/** The classes that an NgModule exports. */
export function exportsOfModule(declaration: Declaration): string[] {
  return elementsOf(compiledField(declaration, 'ɵmod')?.[3]).map((element) => {
    const name = element.type === 'TSTypeQuery' ? element.exprName : undefined;
    return identifierOf(name?.type === 'TSQualifiedName' ? name.right : name);
  });
}
