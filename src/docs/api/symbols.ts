import { posix } from 'node:path';
import { oneLine } from '../../system/text.js';
import { compiledField, exportsOfModule, literalOf } from './compiled.js';
import type { Declaration, DeclarationFiles } from './exports.js';
import { isInternal } from './jsdoc.js';
import { codeOf, signatureOf } from './members.js';

export type SymbolKind =
  | 'component'
  | 'directive'
  | 'pipe'
  | 'service'
  | 'module'
  | 'class'
  | 'function'
  | 'token'
  | 'constant'
  | 'type'
  | 'export';

/** Something that an app can import from a package. */
export interface ApiSymbol {
  name: string;
  module: string;
  kind: SymbolKind;
  isDefault: boolean;
  /** Absent where another package declares it. */
  declaration?: Declaration;
  /** A component's or a directive's selector, or a pipe's name. */
  selector?: string;
  /** The NgModule that exports it. */
  ngModule?: string;
  isStandalone?: boolean;
}

/** A function's first overload, or a constant's type. */
export function declaredType({ text, nodes }: Declaration): string {
  for (const node of nodes) {
    if (node.type === 'TSDeclareFunction') return signatureOf(text, node);
    const id = node.type === 'VariableDeclarator' ? node.id : undefined;
    if (id?.type !== 'Identifier' || id.typeAnnotation?.type !== 'TSTypeAnnotation') continue;
    const type = id.typeAnnotation.typeAnnotation;
    return type.type === 'TSFunctionType' ? signatureOf(text, type) : `: ${codeOf(text, type)}`;
  }
  return '';
}

function classify(declaration: Declaration): Pick<ApiSymbol, 'kind' | 'selector' | 'isStandalone'> {
  const views = [
    ['ɵcmp', 'component', 7],
    ['ɵdir', 'directive', 7],
    ['ɵpipe', 'pipe', 2],
  ] as const;
  for (const [field, kind, standaloneAt] of views) {
    const parts = compiledField(declaration, field);
    if (!parts) continue;
    const selector = literalOf(parts[1]);
    // Without a selector it is only a base class.
    if (typeof selector !== 'string') return { kind: 'class' };
    const isStandalone = literalOf(parts[standaloneAt]) === true;
    return { kind, selector: oneLine(selector), isStandalone };
  }
  if (compiledField(declaration, 'ɵmod')) return { kind: 'module' };
  if (compiledField(declaration, 'ɵprov')) return { kind: 'service' };
  const has = (...types: string[]): boolean =>
    declaration.nodes.some(({ type }) => types.includes(type));
  if (has('ClassDeclaration')) return { kind: 'class' };
  const type = declaredType(declaration);
  if (type.startsWith('(') || type.startsWith('<')) return { kind: 'function' };
  if (type.startsWith(': InjectionToken<')) return { kind: 'token' };
  return { kind: has('VariableDeclarator', 'TSEnumDeclaration') ? 'constant' : 'type' };
}

/** The last part of a module's name as one word: `formfield` for `@acme/ui/form-field`. */
export function moduleWord(module: string): string {
  return posix
    .basename(module)
    .toLowerCase()
    .replace(/^(ngx?|angular)-|-(angular|js)$|[^a-z\d]|s$/g, '');
}

/**
 * Lists each public name once: under the main module if that exports it, or else the best-named one.
 */
export function publicSymbols(
  packageName: string,
  modules: ReadonlyMap<string, string>,
  files: DeclarationFiles,
): ApiSymbol[] {
  const symbols = new Map<Declaration | string, ApiSymbol>();
  const ngModules = new Map<string, string>();
  const isNamedAfter = (name: string, module: string): boolean =>
    name.toLowerCase().includes(moduleWord(module));

  for (const [module, file] of modules) {
    for (const [exported, declaration] of files.exportsOf(file)) {
      const isDefault = exported === 'default';
      const name = isDefault ? declaration?.name : exported;
      if (name === undefined || isInternal(name, declaration?.comment ?? '')) continue;
      const known = symbols.get(declaration ?? name);
      const isBetter =
        known?.module === module
          ? known.isDefault
          : known?.module !== packageName &&
            isNamedAfter(name, module) &&
            !isNamedAfter(name, known?.module ?? '-');
      if (known && !isBetter) continue;
      const traits = declaration ? classify(declaration) : { kind: 'export' as const };
      symbols.set(declaration ?? name, { name, module, isDefault, declaration, ...traits });
      for (const member of declaration ? exportsOfModule(declaration) : []) {
        const key = `${module} ${member}`;
        if (!ngModules.has(key)) ngModules.set(key, name);
      }
    }
  }
  return [...symbols.values()].map((symbol) => ({
    ...symbol,
    ngModule: symbol.selector && ngModules.get(`${symbol.module} ${symbol.name}`),
  }));
}
