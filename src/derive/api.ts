import { posix } from 'node:path';
import { parse } from '@babel/parser';
import type { ClassDeclaration, Node } from '@babel/types';
import { nameOf, rangeOf } from '../code/source.js';
import { entryPoints, exportedNames } from '../docs/declarations.js';
import type { PackageContents } from '../registry/contents.js';

const MAX_CHARACTERS = 600_000;
const RELATIVE = /(?:from |import\()['"](\.[^'"]*)['"]/g;

export interface Parameter {
  name: string;
  type: string;
  isRequired: boolean;
}

/** A component or a directive. */
export interface Declarable {
  name: string;
  selector: string;
  isComponent: boolean;
  /** What a template imports to use it: itself, or a module. */
  importedAs: string | undefined;
  /** By public name: whether it is required. */
  inputs: Map<string, boolean>;
}

/** What one module of a package offers, by its type declarations. */
export interface ModuleApi {
  module: string;
  exports: Set<string>;
  /** `provideX` and `XModule.forRoot`, by that spelling. */
  providers: Map<string, Parameter[]>;
  declarables: Declarable[];
  services: string[];
  /** The members of each interface, and the text of each type alias. */
  interfaces: Map<string, Parameter[]>;
  aliases: Map<string, string>;
}

function reachable(texts: Map<string, string>, entry: string): string[] {
  const files = new Set([entry]);
  for (const file of files) {
    for (const [, target = ''] of (texts.get(file) ?? '').matchAll(RELATIVE)) {
      const stem = posix.join(posix.dirname(file), target.replace(/(\.d)?\.[cm]?js$/, ''));
      const found = [`${stem}.d.ts`, `${stem}/index.d.ts`].find((path) => texts.has(path));
      if (found) files.add(found);
    }
  }
  return [...files].map((file) => texts.get(file) ?? '');
}

function declarationsIn(text: string): Node[] {
  try {
    const { program } = parse(text, {
      sourceType: 'module',
      plugins: [['typescript', { dts: true }]],
      errorRecovery: true,
      attachComment: false,
    });
    return program.body.map(
      (node) => (node.type === 'ExportNamedDeclaration' && node.declaration) || node,
    );
  } catch {
    return [];
  }
}

function typeIn(text: string, annotation: Node | null | undefined): string {
  return annotation
    ? text.slice(rangeOf(annotation).start + 1, rangeOf(annotation).end).trim()
    : '';
}

function parametersOf(text: string, params: readonly Node[]): Parameter[] {
  return params.map((param) => ({
    name: nameOf(param) ?? 'options',
    type: 'typeAnnotation' in param ? typeIn(text, param.typeAnnotation) : '',
    isRequired: param.type !== 'RestElement' && !('optional' in param && param.optional),
  }));
}

/** With their parameters. An arrow function is declared as a constant. */
function functionsIn(node: Node): [string, Node[]][] {
  if (node.type === 'TSDeclareFunction') return [[nameOf(node.id) ?? '', node.params]];
  if (node.type !== 'VariableDeclaration') return [];
  return node.declarations.flatMap(({ id }): [string, Node[]][] =>
    id.type === 'Identifier' &&
    id.typeAnnotation?.type === 'TSTypeAnnotation' &&
    id.typeAnnotation.typeAnnotation.type === 'TSFunctionType'
      ? [[id.name, id.typeAnnotation.typeAnnotation.parameters]]
      : [],
  );
}

/** The arguments of a compiled declaration, such as that of `static ɵcmp`. */
function compiled(text: string, { body }: ClassDeclaration, field: RegExp): string[] | undefined {
  const member = body.body.find(
    (node) => node.type === 'ClassProperty' && field.test(nameOf(node.key) ?? ''),
  );
  const type =
    member?.type === 'ClassProperty' && member.typeAnnotation?.type === 'TSTypeAnnotation'
      ? member.typeAnnotation.typeAnnotation
      : undefined;
  if (type?.type !== 'TSTypeReference') return undefined;
  return type.typeParameters?.params.map((node) =>
    text.slice(rangeOf(node).start, rangeOf(node).end),
  );
}

function inputsIn(map: string = ''): Map<string, boolean> {
  const inputs = map.matchAll(
    /"[\w$]+": (?:"([^"]+)"|\{ "alias": "([^"]+)"; "required": (true)?)/g,
  );
  return new Map(
    [...inputs].map(([, plain, alias = plain, required]) => [
      alias as string,
      required !== undefined,
    ]),
  );
}

function readModule(module: string, exports: Set<string>, texts: string[]): ModuleApi {
  const api: ModuleApi = {
    module,
    exports,
    providers: new Map(),
    declarables: [],
    services: [],
    interfaces: new Map(),
    aliases: new Map(),
  };
  const modules = new Map<string, string>();
  const inherited = new Map<string, Map<string, boolean>>();
  for (const text of texts.filter(({ length }) => length < MAX_CHARACTERS)) {
    for (const node of declarationsIn(text)) {
      const name = ('id' in node && nameOf(node.id)) || '';
      if (node.type === 'TSTypeAliasDeclaration')
        api.aliases.set(name, text.slice(rangeOf(node.typeAnnotation).start, rangeOf(node).end));
      if (node.type === 'TSInterfaceDeclaration') {
        const members = node.body.body.flatMap((member) =>
          member.type === 'TSPropertySignature'
            ? {
                name: nameOf(member.key) ?? '',
                type: typeIn(text, member.typeAnnotation),
                isRequired: !member.optional,
              }
            : [],
        );
        api.interfaces.set(name, members);
      }
      for (const [callee, params] of functionsIn(node)) {
        if (/^provide[A-Z]/.test(callee) && exports.has(callee) && !api.providers.has(callee))
          api.providers.set(callee, parametersOf(text, params));
      }
      if (node.type !== 'ClassDeclaration') continue;

      const view = compiled(text, node, /^ɵ(cmp|dir)$/);

      const inputs = new Map([
        ...(inherited.get(nameOf(node.superClass) ?? '') ?? []),
        ...inputsIn(view?.[3]),
      ]);
      inherited.set(name, inputs);
      if (view?.[1]?.startsWith('"')) {
        const importedAs = view[7] === 'true' && exports.has(name) ? name : undefined;
        api.declarables.push({
          name,
          selector: view[1].slice(1, -1),
          isComponent: compiled(text, node, /^ɵcmp$/) !== undefined,
          importedAs,
          inputs,
        });
      }
      if (!exports.has(name)) continue;
      const forRoot = node.body.body.find(
        (member) =>
          member.type === 'TSDeclareMethod' && member.static && nameOf(member.key) === 'forRoot',
      );
      if (forRoot?.type === 'TSDeclareMethod')
        api.providers.set(`${name}.forRoot`, parametersOf(text, forRoot.params));
      if (compiled(text, node, /^ɵprov$/) && !view && !node.abstract) api.services.push(name);
      const exported = compiled(text, node, /^ɵmod$/)?.[3];
      if (exported) modules.set(name, exported);
    }
  }
  for (const declarable of api.declarables) {
    declarable.importedAs ??= [...modules].find(([, exported]) =>
      exported.split(/[^\w$]+/).includes(declarable.name),
    )?.[0];
  }
  return api;
}

/** The main module, and those that the docs import, in the order in which they first do. */
export function apiOf(contents: PackageContents, docs: string): ModuleApi[] {
  const at = (module: string): number =>
    docs.search(new RegExp(`['"]${module.replace(/[.]/g, '\\.')}['"]`));
  return entryPoints(contents)
    .filter(([module]) => module === contents.manifest.name || at(module) >= 0)
    .sort(([a], [b]) =>
      a === contents.manifest.name ? -1 : b === contents.manifest.name ? 1 : at(a) - at(b),
    )
    .slice(0, 6)
    .map(([module, file]) =>
      readModule(
        module,
        new Set(exportedNames(contents.texts, file)),
        reachable(contents.texts, file),
      ),
    );
}
