// What a library offers to an app, by its type declarations.
import { posix } from 'node:path';
import { bindingsOf } from '../docs/api/compiled.js';
import { identifierOf } from '../docs/api/exports.js';
import { isDeprecated } from '../docs/api/jsdoc.js';
import { classOf, inheritanceOf } from '../docs/api/members.js';
import { rankSymbols } from '../docs/api/rank.js';
import { publicSymbols, type ApiSymbol } from '../docs/api/symbols.js';
import {
  annotationOf,
  functionParameters,
  methodParameters,
  parametersOf,
  type Declared,
  type Field,
  type TypeResolver,
} from './types.js';

const MAX_MODULES = 10;
/** What an app takes first from a suite with many entry points. */
export const COMMON_CONTROLS = ['button', 'buttons', 'forms', 'input', 'select', 'accordion'];

export interface Export extends ApiSymbol {
  declared: Declared | undefined;
}

/** A `provideX` or `withX` function, or an NgModule's `forRoot`. */
export interface ProviderFunction {
  /** As it is called: `provideX` or `XModule.forRoot`. */
  callee: string;
  module: string;
  parameters: Field[];
}

/** A component or a directive that a template can import. */
export interface Declarable {
  name: string;
  module: string;
  selector: string;
  isComponent: boolean;
  /** Itself, or the NgModule that exports it. */
  importedAs: string;
  inputs: Field[];
}

export interface PackageApi {
  modules: string[];
  /** Those that an app is most likely to use come first. */
  exports: Export[];
  providers: ProviderFunction[];
  features: ProviderFunction[];
  declarables: Declarable[];
}

/** The modules to read: those that the docs import, common controls, the main one, then others. */
function chooseModules(name: string, all: readonly string[], docs: string): string[] {
  const position = (module: string): number =>
    Math.max(docs.indexOf(`'${module}'`), docs.indexOf(`"${module}"`));
  const secondary = all.filter((module) => module !== name);
  const inDocs = secondary.filter((module) => position(module) >= 0);
  const chosen = new Set([
    ...inDocs.sort((a, b) => position(a) - position(b)).slice(0, MAX_MODULES / 2),
    ...COMMON_CONTROLS.flatMap(
      (word) => secondary.find((own) => posix.basename(own) === word) ?? [],
    ),
    ...all.filter((module) => module === name),
    ...secondary,
  ]);
  const modules = [...chosen].slice(0, MAX_MODULES);
  // The main module of a suite exports everything, and takes long to build.
  const isSuite = all.length > MAX_MODULES;
  return isSuite ? modules : modules.sort((a, b) => Number(b === name) - Number(a === name));
}

function functionsNamed(prefix: RegExp, exports: readonly Export[]): ProviderFunction[] {
  return exports.flatMap(({ name, module, declared }) => {
    const parameters = declared && prefix.test(name) ? functionParameters(declared) : undefined;
    return parameters ? { callee: name, module, parameters } : [];
  });
}

function forRootMethods(exports: readonly Export[]): ProviderFunction[] {
  return exports.flatMap(({ name, module, declared }) => {
    const parameters = declared && methodParameters(declared, 'forRoot');
    return parameters ? { callee: `${name}.forRoot`, module, parameters } : [];
  });
}

function inputsOf(declared: Declared, types: TypeResolver): Field[] {
  const { chain } = inheritanceOf(declared.declaration, types.open(declared.package)[0]);
  const inputs = chain.toReversed().flatMap((link) =>
    bindingsOf(link, 'inputs').map(({ name, property, isRequired }): Field => {
      const scope = { package: declared.package, file: link.file };
      const members = (classOf(link)?.body.body ?? []).filter(
        (member) => 'key' in member && identifierOf(member.key) === property,
      );
      const [type] = members.flatMap((member) =>
        member.type === 'TSDeclareMethod'
          ? (parametersOf(member.params, scope)[0]?.type ?? [])
          : (annotationOf(member, scope) ?? []),
      );
      return { name, type, isRequired };
    }),
  );
  return [...new Map(inputs.map((input) => [input.name, input])).values()];
}

function declarablesOf(exports: readonly Export[], types: TypeResolver): Declarable[] {
  return exports.flatMap(({ name, module, kind, selector, isStandalone, ngModule, declared }) => {
    const importedAs = isStandalone ? name : ngModule;
    // Angular gives this selector to a component that is only meant for a route.
    if (selector === 'ng-component') return [];
    if (!declared || !selector || !importedAs || kind === 'pipe') return [];
    const inputs = inputsOf(declared, types);
    return { name, module, selector, isComponent: kind === 'component', importedAs, inputs };
  });
}

export function apiOf(name: string, types: TypeResolver, docs: string): PackageApi {
  const [files, entryFiles] = types.open(name);
  const modules = chooseModules(name, [...entryFiles.keys()], docs);
  const all = modules.flatMap((module) =>
    publicSymbols(name, new Map([[module, entryFiles.get(module) as string]]), files),
  );
  const seen = new Set<unknown>();
  const unique = all.filter(({ declaration, name: own }) => {
    const key = declaration ?? own;
    return !seen.has(key) && seen.add(key);
  });
  const { main, other } = rankSymbols(unique, docs);
  const exports = [...main, ...other].map((symbol): Export => {
    const { declaration } = symbol;
    const declared = declaration && { package: name, file: declaration.file, declaration };
    return { ...symbol, declared };
  });
  const current = exports.filter(({ declaration }) => !isDeprecated(declaration?.comment ?? ''));
  return {
    modules,
    exports,
    providers: [...functionsNamed(/^provide[A-Z]/, exports), ...forRootMethods(exports)],
    features: functionsNamed(/^with[A-Z]/, current),
    declarables: declarablesOf(exports, types),
  };
}

/** Whether a name such as `NgxSpinnerService` says the same as the package's name. */
export function isNamedLike(name: string, library: string): boolean {
  const words = library.toLowerCase().split(/[^a-z\d]+/);
  const stems = words.filter(
    (word) => !['ng', 'ng2', 'ngx', 'angular', 'angularx', ''].includes(word),
  );
  const bare = name
    .toLowerCase()
    .replace(/^(ngx|ng2?|angular)|(service|component|directive)$/g, '');
  const spellings = [
    ...stems,
    stems.join(''),
    stems.slice(1).join(''),
    stems.slice(0, -1).join(''),
  ];
  return spellings.some((stem) => stem.length > 2 && [bare, `${bare}service`].includes(stem));
}
