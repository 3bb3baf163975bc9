import type {
  ClassDeclaration,
  Node,
  TSDeclareFunction,
  TSDeclareMethod,
  TSFunctionType,
  TSMethodSignature,
} from '@babel/types';
import { oneLine } from '../../system/text.js';
import { commentBefore, identifierOf, type Declaration, type DeclarationFiles } from './exports.js';
import { isDeprecated, isInternal } from './jsdoc.js';

const MAX_BASE_CLASSES = 6;
const WRAPPER = /^(InputSignal|InputSignalWithTransform|ModelSignal)$/;
const CALLED_BY_ANGULAR = /^(ng[A-Z]|constructor$)/;

/** A member of a class or an interface that an app may use. */
export interface Member {
  name: string;
  /** A property's type, or a method's parameters and result. */
  type: string;
  isMethod: boolean;
  isOptional: boolean;
  isDocumented: boolean;
}

/** Source text without comments, and without the aliases under which a bundler imports types. */
export function codeOf(text: string, from: Node, to: Node = from): string {
  const code = text.slice(from.start as number, to.end as number);
  return oneLine(code.replace(/\/\*[^]*?\*\/|\b(?:i\d+|_\w+|import\("[^"]*"\))\.(?=[A-Z])/g, ''));
}

/** Type parameters, parameters and result, as in `<T>(key: string): T`. */
export function signatureOf(
  text: string,
  node: TSDeclareFunction | TSDeclareMethod | TSFunctionType | TSMethodSignature,
): string {
  const [parameters, result] =
    node.type === 'TSDeclareFunction' || node.type === 'TSDeclareMethod'
      ? [node.params, node.returnType]
      : [node.parameters, node.typeAnnotation];
  const generics =
    node.typeParameters?.type === 'TSTypeParameterDeclaration'
      ? `<${node.typeParameters.params.map(({ name }) => name).join(', ')}>`
      : '';
  const list = parameters.map((parameter) => codeOf(text, parameter)).join(', ');
  const type = result?.type === 'TSTypeAnnotation' ? codeOf(text, result.typeAnnotation) : '';
  return `${generics}(${list})${type && `: ${type}`}`;
}

/** The value that a template binds, where the type wraps it in a signal. */
function valueType(text: string, annotation: Node | null | undefined): string {
  if (annotation?.type !== 'TSTypeAnnotation') return '';
  let type: Node = annotation.typeAnnotation;
  if (type.type === 'TSTypeReference' || type.type === 'TSImportType') {
    const name = type.type === 'TSImportType' ? type.qualifier : type.typeName;
    if (WRAPPER.test(identifierOf(name?.type === 'TSQualifiedName' ? name.right : name)))
      type = type.typeParameters?.params[0] ?? type;
  }
  return codeOf(text, type).replace(/ \| (undefined|null)\b/g, '');
}

function typeOf(text: string, node: Node): Pick<Member, 'type' | 'isMethod'> {
  if (node.type === 'TSMethodSignature') return { type: signatureOf(text, node), isMethod: true };
  if (node.type !== 'TSDeclareMethod') {
    const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined;
    return { type: valueType(text, annotation), isMethod: false };
  }
  if (node.kind === 'method') return { type: signatureOf(text, node), isMethod: true };
  const [value] = node.params;
  const annotation = value?.type === 'Identifier' ? value.typeAnnotation : node.returnType;
  return { type: valueType(text, annotation), isMethod: false };
}

export function classOf({ nodes }: Declaration): ClassDeclaration | undefined {
  return nodes.find((node) => node.type === 'ClassDeclaration');
}

function baseOf(declaration: Declaration): Node | null | undefined {
  const asInterface = declaration.nodes.find((node) => node.type === 'TSInterfaceDeclaration');
  return classOf(declaration)?.superClass ?? asInterface?.extends?.[0]?.expression;
}

/** A class and its base classes in this package, and the name of a base class from outside it. */
export function inheritanceOf(
  declaration: Declaration,
  files: DeclarationFiles,
): { chain: Declaration[]; foreignBase?: string } {
  const chain = [declaration];
  for (const link of chain) {
    const name = identifierOf(baseOf(link));
    if (name === '' || chain.length > MAX_BASE_CLASSES) break;
    const base = files.find(link.file, { name });
    if (!base) return { chain, foreignBase: name };
    chain.push(base);
  }
  return { chain };
}

function memberNodes(node: Node): Node[] {
  if (node.type === 'ClassDeclaration' || node.type === 'TSInterfaceDeclaration')
    return node.body.body;
  const isObject =
    node.type === 'TSTypeAliasDeclaration' && node.typeAnnotation.type === 'TSTypeLiteral';
  return isObject && 'members' in node.typeAnnotation ? node.typeAnnotation.members : [];
}

/** The members by name. A private, internal or deprecated one maps to undefined. */
export function membersOf(chain: readonly Declaration[]): Map<string, Member | undefined> {
  const members = new Map<string, Member | undefined>();
  for (const { text, nodes } of chain) {
    for (const node of nodes.flatMap(memberNodes)) {
      const key = 'key' in node ? identifierOf(node.key) : '';
      const name = 'static' in node && node.static ? `static ${key}` : key;
      if (key === '' || members.get(name) || CALLED_BY_ANGULAR.test(key)) continue;
      const comment = commentBefore(text, node);
      const isClosed = 'accessibility' in node && (node.accessibility ?? 'public') !== 'public';
      const isOptional = 'optional' in node && node.optional === true;
      members.set(
        name,
        isClosed || isInternal(key, comment) || isDeprecated(comment)
          ? undefined
          : { name, ...typeOf(text, node), isOptional, isDocumented: comment !== '' },
      );
    }
  }
  return members;
}
