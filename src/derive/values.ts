// Writes an expression of a declared type.
import type { Node } from '@babel/types';
import { localName } from '../code/specifiers.js';
import { compiledField } from '../docs/api/compiled.js';
import { identifierOf } from '../docs/api/exports.js';
import { classOf } from '../docs/api/members.js';
import { quoted } from '../recipes/client-settings.js';
import { packageAt } from '../workspace/module-paths.js';
import { objectCode, type UsedImports } from './code-text.js';
import type { DerivationInput } from './input.js';
import { namesIdentity, namesSecret } from './placeholders.js';
import type { SettingsFile } from './settings-file.js';
import {
  annotationOf,
  methodParameters,
  pathOf,
  type Declared,
  type Field,
  type Type,
} from './types.js';

const MAX_DEPTH = 10;
// Types may refer to each other in a circle, with many members each.
const MAX_STEPS = 500;
const EMPTY_VALUES = new Map([
  ['Array', '[]'],
  ['ReadonlyArray', '[]'],
  ['Iterable', '[]'],
  ['Record', '{}'],
  ['Map', 'new Map()'],
  ['Set', 'new Set()'],
]);
// Each of these stands for a value of its first type argument.
const WRAPPERS = [
  'InjectionToken',
  'InputSignal',
  'InputSignalWithTransform',
  'ModelSignal',
  'Readonly',
  'NonNullable',
];

/**
 * With a settings file, it writes code for the app: a string becomes a setting, and a number is never
 * made up. Without one, it writes sample values for a probe.
 */
export class ValueWriter {
  private steps: number = 0;

  constructor(
    private readonly input: Pick<DerivationInput, 'name' | 'types' | 'allowed'>,
    private readonly imports: UsedImports,
    private readonly settings?: SettingsFile,
  ) {}

  /** Undefined where the type alone does not settle a value. */
  write({ name, type }: Pick<Field, 'name' | 'type'>): string | undefined {
    this.steps = 0;
    return this.valueOf(name, type, 0);
  }

  private valueOf(name: string, type: Type | undefined, depth: number): string | undefined {
    if (!type || depth > MAX_DEPTH || ++this.steps > MAX_STEPS) return undefined;
    const inner = (node: Node | undefined): string | undefined =>
      node && this.valueOf(name, { ...type, node }, depth + 1);
    const { node } = type;
    switch (node.type) {
      case 'TSStringKeyword':
        if (!this.settings) return "'Sample'";
        return namesSecret(name) ? undefined : this.settings.reference(name);
      case 'TSNumberKeyword':
        return this.settings ? undefined : '1';
      case 'TSBooleanKeyword':
        return 'false';
      case 'TSLiteralType':
        if (node.literal.type === 'StringLiteral') return quoted(node.literal.value);
        return 'value' in node.literal ? String(node.literal.value) : undefined;
      case 'TSArrayType':
        return '[]';
      case 'TSParenthesizedType':
      case 'TSTypeOperator':
        return inner(node.typeAnnotation);
      case 'TSUnionType':
        return node.types.reduce<string | undefined>(
          (found, own) => found ?? inner(own),
          undefined,
        );
      case 'TSFunctionType': {
        const result = annotationOf(node, type);
        const value = result && (this.lazyImport(result) ?? inner(result.node));
        return value && `() => ${value.startsWith('{') ? `(${value})` : value}`;
      }
      case 'TSTypeReference':
      case 'TSImportType': {
        const last = pathOf(node.type === 'TSImportType' ? node.qualifier : node.typeName).at(-1);
        if (WRAPPERS.includes(last ?? '')) return inner(node.typeParameters?.params[0]);
        if (last === 'Partial') return this.objectOf(type, depth) ?? '{}';
        return EMPTY_VALUES.get(last ?? '') ?? this.named(name, type, depth);
      }
      case 'TSTypeQuery':
        return this.named(name, type, depth);
      default:
        return this.objectOf(type, depth);
    }
  }

  /** `import('peer')` for the type `Promise<typeof peer>`. */
  private lazyImport(type: Type, depth: number = 0): string | undefined {
    const { types, allowed, name } = this.input;
    const { node } = type;
    if (depth > MAX_DEPTH || ++this.steps > MAX_STEPS) return undefined;
    if (node.type === 'TSTypeQuery') {
      const { exprName } = node;
      const module =
        exprName.type === 'TSImportType'
          ? exprName.argument.value
          : types.moduleOf(identifierOf(exprName), type);
      const isPeer = module !== undefined && module !== name && allowed.has(packageAt(module));
      return isPeer && depth > 0 ? `import(${quoted(module)})` : undefined;
    }
    const [declared] = types.referenced(type) ?? [];
    const alias = declared?.declaration.nodes.find((own) => own.type === 'TSTypeAliasDeclaration');
    if (declared && alias)
      return this.lazyImport({ ...declared, node: alias.typeAnnotation }, depth && depth + 1);
    const isPromise = node.type === 'TSTypeReference' && identifierOf(node.typeName) === 'Promise';
    const parts = node.type === 'TSUnionType' ? node.types : [];
    return [...parts, ...(isPromise ? (node.typeParameters?.params ?? []) : [])]
      .map((own) => this.lazyImport({ ...type, node: own }, isPromise ? depth + 1 : depth))
      .find(Boolean);
  }

  private named(name: string, type: Type, depth: number): string | undefined {
    const [declared, [member] = []] = this.input.types.referenced(type) ?? [];
    if (!declared) return undefined;
    const { nodes } = declared.declaration;
    const enumeration = nodes.find((node) => node.type === 'TSEnumDeclaration');
    const chosen = member ?? identifierOf(enumeration?.members[0]?.id);
    if (chosen) {
      const owner = /^[\w$]+$/.test(chosen) ? this.importedName(declared) : undefined;
      return owner && `${owner}.${chosen}`;
    }
    if (type.node.type === 'TSTypeQuery') return undefined;
    if (classOf(declared.declaration)) return this.instanceOf(declared, depth);
    const alias = nodes.find((node) => node.type === 'TSTypeAliasDeclaration');
    if (alias) return this.valueOf(name, { ...declared, node: alias.typeAnnotation }, depth + 1);
    const hasMethods = this.input.types
      .fieldsOf(type)
      ?.some((own) => own.isMethod && own.isRequired);
    const implementation = hasMethods ? this.input.types.implementationOf(declared) : undefined;
    return implementation ? this.instanceOf(implementation, depth) : this.objectOf(type, depth);
  }

  private importedName(declared: Declared): string | undefined {
    const clause = this.input.types.importOf(declared);
    if (clause === undefined || !this.input.allowed.has(declared.package)) return undefined;
    this.imports.add(declared.package, clause);
    return localName(clause);
  }

  private instanceOf(declared: Declared, depth: number): string | undefined {
    // Only Angular can create its own components and services.
    const isAngulars = compiledField(declared.declaration, 'ɵfac') !== undefined;
    if (isAngulars || classOf(declared.declaration)?.abstract) return undefined;
    const values = (methodParameters(declared, 'constructor') ?? [])
      .filter(({ isRequired }) => isRequired)
      .map(({ name, type }) => this.valueOf(name, type, depth + 1));
    const owner = values.includes(undefined) ? undefined : this.importedName(declared);
    return owner && `new ${owner}(${values.join(', ')})`;
  }

  private objectOf(type: Type, depth: number): string | undefined {
    const fields = this.input.types.fieldsOf(type);
    if (!fields) return undefined;
    const properties: [string, string][] = [];
    for (const { name, type: own, isRequired, isMethod } of fields) {
      if (!isRequired && !(this.settings && namesIdentity(name))) continue;
      const value = isMethod ? undefined : this.valueOf(name, own, depth + 1);
      if (value !== undefined) properties.push([name, value]);
      else if (isRequired) return undefined;
    }
    return objectCode(properties);
  }
}
