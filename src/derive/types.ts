// Follows type names through the declarations of a library and its peers.
import type { Node } from '@babel/types';
import { literalOf } from '../docs/api/compiled.js';
import { DeclarationFiles, identifierOf, type Declaration } from '../docs/api/exports.js';
import { classOf } from '../docs/api/members.js';
import { entryPoints } from '../docs/declarations.js';
import type { PackageContents } from '../registry/contents.js';
import { packageAt } from '../workspace/module-paths.js';

const MAX_DEPTH = 6;
const EMPTY_TYPES = ['TSNullKeyword', 'TSUndefinedKeyword'];

/** A file of declarations, in which names are looked up. */
export interface Scope {
  package: string;
  file: string;
}

export interface Type extends Scope {
  node: Node;
}

export interface Declared extends Scope {
  declaration: Declaration;
}

/** A parameter, or a member of an object type. */
export interface Field {
  name: string;
  type: Type | undefined;
  isRequired: boolean;
  isRest?: boolean;
  isMethod?: boolean;
}

export function annotationOf(node: Node | null | undefined, scope: Scope): Type | undefined {
  const annotation = node && 'typeAnnotation' in node ? node.typeAnnotation : undefined;
  return annotation?.type === 'TSTypeAnnotation'
    ? { ...scope, node: annotation.typeAnnotation }
    : undefined;
}

export function parametersOf(parameters: readonly Node[], scope: Scope): Field[] {
  return parameters.map((node) => {
    const isRest = node.type === 'RestElement';
    return {
      name: identifierOf(node) || 'options',
      type: annotationOf(node, scope),
      isRequired: !isRest && !('optional' in node && node.optional),
      isRest,
    };
  });
}

/** `['a', 'B']` for `a.B`. */
export function pathOf(name: Node | null | undefined): string[] {
  if (name?.type === 'TSQualifiedName') return [...pathOf(name.left), name.right.name];
  if (name?.type === 'MemberExpression')
    return [...pathOf(name.object), identifierOf(name.property)];
  return name ? [identifierOf(name)] : [];
}

export class TypeResolver {
  private readonly opened = new Map<string, [DeclarationFiles, Map<string, string>]>();

  constructor(private readonly packages: ReadonlyMap<string, PackageContents>) {}

  /** A package's declarations, and the file of each of its modules. */
  open(name: string): [files: DeclarationFiles, modules: Map<string, string>] {
    let opened = this.opened.get(name);
    if (!opened) {
      const contents = this.packages.get(name);
      const modules = new Map(contents ? entryPoints(contents) : []);
      opened = [new DeclarationFiles(contents?.texts ?? new Map(), modules), modules];
      this.opened.set(name, opened);
    }
    return opened;
  }

  exportsOf(module: string): Map<string, Declaration | undefined> {
    const [files, modules] = this.open(packageAt(module));
    const file = modules.get(module);
    return file === undefined ? new Map<string, Declaration>() : files.exportsOf(file);
  }

  exported(module: string, name: string): Declared | undefined {
    const declaration = this.exportsOf(module).get(name);
    return declaration && { package: packageAt(module), file: declaration.file, declaration };
  }

  /** The module that a file imports a name from. */
  moduleOf(name: string, scope: Scope): string | undefined {
    return this.open(scope.package)[0].importOf(scope.file, name)?.from;
  }

  /** What a dotted name starts with, and the members that follow it. */
  resolve(path: readonly string[], scope: Scope): [Declared, members: string[]] | undefined {
    const [first = '', second = '', ...rest] = path;
    const [files] = this.open(scope.package);
    const declaration = files.find(scope.file, { name: first });
    if (declaration)
      return [{ package: scope.package, file: declaration.file, declaration }, path.slice(1)];
    const link = files.importOf(scope.file, first);
    if (link?.from === undefined) return undefined;
    const inNamespace = link.name === 'default' ? this.exported(link.from, second) : undefined;
    if (inNamespace) return [inNamespace, rest];
    const imported = this.exported(link.from, link.name);
    return imported && [imported, path.slice(1)];
  }

  /** What a type reference names. */
  referenced({ node, ...scope }: Type): [Declared, members: string[]] | undefined {
    if (node.type === 'TSTypeReference') return this.resolve(pathOf(node.typeName), scope);
    if (node.type === 'TSTypeQuery') return this.resolve(pathOf(node.exprName), scope);
    if (node.type === 'TSExpressionWithTypeArguments')
      return this.resolve(pathOf(node.expression), scope);
    if (node.type !== 'TSImportType') return undefined;
    const [name = '', ...members] = pathOf(node.qualifier);
    const found = this.exported(node.argument.value, name);
    return found && [found, members];
  }

  /** How an app imports a declaration from the main module of its package. */
  importOf({ package: name, declaration }: Declared): string | undefined {
    const names = [...this.exportsOf(name)].flatMap(([key, own]) =>
      own === declaration ? key : [],
    );
    return names.find((key) => key !== 'default') ?? (names[0] && `default as ${declaration.name}`);
  }

  /** The members of an object type, with those that it inherits. Undefined for any other type. */
  fieldsOf(type: Type | undefined, depth: number = 0): Field[] | undefined {
    if (!type || depth > MAX_DEPTH) return undefined;
    const { node } = type;
    const inner = (own: Node, scope: Scope = type): Field[] | undefined =>
      this.fieldsOf({ ...scope, node: own }, depth + 1);
    if (node.type === 'TSTypeLiteral') return membersAsFields(node.members, type);
    if (node.type === 'TSUnionType') {
      const [only, ...others] = node.types.filter((own) => !EMPTY_TYPES.includes(own.type));
      return only && others.length === 0 ? inner(only) : undefined;
    }
    if (node.type === 'TSIntersectionType') return node.types.flatMap((own) => inner(own) ?? []);
    const [declared] = this.referenced(type) ?? [];
    if (!declared) return utilityFields(node, inner);
    for (const own of declared.declaration.nodes) {
      if (own.type === 'TSTypeAliasDeclaration') return inner(own.typeAnnotation, declared);
      if (own.type !== 'TSInterfaceDeclaration') continue;
      const inherited = (own.extends ?? []).flatMap((base) => inner(base, declared) ?? []);
      const all = [...inherited, ...membersAsFields(own.body.body, declared)];
      return [...new Map(all.map((field) => [field.name, field])).values()];
    }
    return undefined;
  }

  /** The exported class of the same package that implements an interface. */
  implementationOf({ package: name, declaration }: Declared): Declared | undefined {
    return [...this.exportsOf(name).keys()]
      .flatMap((key) => this.exported(name, key) ?? [])
      .find((other) => {
        const node = classOf(other.declaration);
        const names = (node?.implements ?? []).map((own) =>
          'expression' in own ? pathOf(own.expression).at(-1) : undefined,
        );
        return !node?.abstract && names.includes(declaration.name);
      });
  }
}

/** The members of `Partial`, `Pick` or `Omit`, as a type or as what an interface extends. */
function utilityFields(
  node: Node,
  fieldsOf: (node: Node) => Field[] | undefined,
): Field[] | undefined {
  if (node.type !== 'TSTypeReference' && node.type !== 'TSExpressionWithTypeArguments')
    return undefined;
  const utility = identifierOf(node.type === 'TSTypeReference' ? node.typeName : node.expression);
  const [base, keys] = node.typeParameters?.params ?? [];
  const fields = base && ['Partial', 'Pick', 'Omit'].includes(utility) ? fieldsOf(base) : undefined;
  if (utility === 'Partial') return fields?.map((field) => ({ ...field, isRequired: false }));
  const names = (keys?.type === 'TSUnionType' ? keys.types : [keys]).map(literalOf);
  return fields?.filter(({ name }) => names.includes(name) === (utility === 'Pick'));
}

function membersAsFields(members: readonly Node[], scope: Scope): Field[] {
  return members.flatMap((member) =>
    member.type === 'TSPropertySignature' || member.type === 'TSMethodSignature'
      ? {
          name: identifierOf(member.key),
          type: annotationOf(member, scope),
          isRequired: !member.optional,
          isMethod: member.type === 'TSMethodSignature',
        }
      : [],
  );
}

/** The parameters of a class's constructor, or of its static method. */
export function methodParameters(declared: Declared, name: string): Field[] | undefined {
  const method = classOf(declared.declaration)?.body.body.find(
    (member) => member.type === 'TSDeclareMethod' && identifierOf(member.key) === name,
  );
  return method?.type === 'TSDeclareMethod' ? parametersOf(method.params, declared) : undefined;
}

/** The parameters of a function's first overload. An arrow function is declared as a constant. */
export function functionParameters(declared: Declared): Field[] | undefined {
  for (const node of declared.declaration.nodes) {
    if (node.type === 'TSDeclareFunction') return parametersOf(node.params, declared);
    const type = node.type === 'VariableDeclarator' ? annotationOf(node.id, declared) : undefined;
    if (type?.node.type === 'TSFunctionType') return parametersOf(type.node.parameters, declared);
  }
  return undefined;
}
