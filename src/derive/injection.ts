// Reads from a package's compiled code what each class injects, and what provides it.
import type { CallExpression, Node, ObjectExpression } from '@babel/types';
import { calleeOf, childrenOf, nameOf } from '../code/source.js';
import { statementsOf } from './scripts.js';

const MAX_PARSED_CHARACTERS = 3_000_000;

/** A top-level class, function or constant. A static `forRoot` has an entry of its own. */
interface Entry {
  /** The tokens that it cannot be created without. A string token keeps its quotes. */
  needs: Set<string>;
  /** The tokens in its provider lists. */
  provides: Set<string>;
  /** The names that it refers to. */
  refersTo: Set<string>;
  /** The class that it extends. */
  base?: string;
  /** A token or a service that nothing provides by default, or a component or directive. */
  kind?: 'token' | 'service' | 'view';
}

function property({ properties }: ObjectExpression, key: string): Node | undefined {
  const found = properties.find((own) => own.type === 'ObjectProperty' && nameOf(own.key) === key);
  return found?.type === 'ObjectProperty' ? found.value : undefined;
}

function elementsOf(node: Node | undefined): Node[] {
  return node?.type === 'ArrayExpression' ? node.elements.flatMap((item) => item ?? []) : [];
}

/** The name of a token. One from another entry point is written `i1.Token`. */
function tokenOf(node: Node | null | undefined): string[] {
  if (node?.type === 'StringLiteral') return [`'${node.value}'`];
  const name = nameOf(node?.type === 'MemberExpression' ? node.property : node);
  return name === undefined ? [] : [name];
}

function addAll(set: Set<string>, items: readonly string[]): void {
  for (const item of items) set.add(item);
}

function isOptional(options: Node | undefined): boolean {
  return options?.type === 'ObjectExpression' && property(options, 'optional') !== undefined;
}

export class InjectionGraph {
  private readonly entries = new Map<string, Entry>();

  constructor(bundles: Iterable<string>) {
    let room = MAX_PARSED_CHARACTERS;
    for (const code of bundles) {
      if (code.length > room) continue;
      room -= code.length;
      for (const statement of statementsOf(code)) this.readTopLevel(statement);
    }
  }

  private entry(name: string): Entry {
    const known = this.entries.get(name);
    if (known) return known;
    const entry: Entry = { needs: new Set(), provides: new Set(), refersTo: new Set() };
    this.entries.set(name, entry);
    return entry;
  }

  private readTopLevel(node: Node): void {
    if (node.type === 'ExportNamedDeclaration' && node.declaration)
      return this.readTopLevel(node.declaration);
    if (node.type === 'VariableDeclaration')
      return node.declarations.forEach((declarator) => this.readTopLevel(declarator));
    const name = ('id' in node && nameOf(node.id)) || '';
    const value = node.type === 'VariableDeclarator' ? node.init : node;
    if (value?.type === 'NewExpression' && nameOf(value.callee) === 'InjectionToken') {
      if (value.arguments.length < 2) this.entry(name).kind = 'token';
    } else if (value?.type === 'ClassDeclaration' || value?.type === 'ClassExpression') {
      [this.entry(name).base] = tokenOf(value.superClass);
      for (const member of value.body.body) {
        // An ordinary method does not run when the class is created.
        if (member.type !== 'ClassMethod' || member.kind === 'constructor') this.read(member, name);
        else if (member.static) this.read(member, `${name}.${nameOf(member.key)}`);
      }
    } else if (value) this.read(value, name);
  }

  private read(root: Node, owner: string): void {
    const { needs, provides, refersTo } = this.entry(owner);
    const waiting = [root];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (node.type === 'CallExpression') {
        const callee = calleeOf(node) ?? '';
        if (callee.startsWith('ɵɵngDeclare')) {
          this.readDeclaration(callee.slice('ɵɵngDeclare'.length), node);
          continue;
        }
        if (callee === 'inject') {
          if (!isOptional(node.arguments[1])) addAll(needs, tokenOf(node.arguments[0]));
          continue;
        }
        if (callee === 'push') addAll(provides, node.arguments.flatMap(tokenOf));
      } else if (node.type === 'ObjectProperty') {
        const key = nameOf(node.key);
        if (key === 'provide') addAll(provides, tokenOf(node.value));
        if (key === 'deps') addAll(needs, elementsOf(node.value).flatMap(tokenOf));
        if (key === 'provide' || key === 'deps') continue;
      } else if (node.type === 'ArrayExpression') {
        const names = elementsOf(node).filter(({ type }) => type !== 'StringLiteral');
        addAll(provides, names.flatMap(tokenOf));
      } else if (node.type === 'Identifier') refersTo.add(node.name);
      for (const child of childrenOf(node)) waiting.push(child);
    }
  }

  /** Reads one of the calls in which Angular's compiler describes a class. */
  private readDeclaration(kind: string, { arguments: [metadata] }: CallExpression): void {
    if (metadata?.type !== 'ObjectExpression') return;
    const name = nameOf(property(metadata, 'type'));
    if (name === undefined) return;
    const entry = this.entry(name);
    if (kind === 'Component' || kind === 'Directive') entry.kind = 'view';
    if (kind === 'Injectable' && !property(metadata, 'providedIn')) entry.kind ??= 'service';
    for (const dependency of kind === 'Factory' ? elementsOf(property(metadata, 'deps')) : []) {
      if (dependency.type !== 'ObjectExpression' || isOptional(dependency)) continue;
      if (property(dependency, 'attribute')) continue;
      addAll(entry.needs, tokenOf(property(dependency, 'token')));
    }
    for (const key of ['providers', 'viewProviders', ...(kind === 'Injector' ? ['imports'] : [])]) {
      const list = property(metadata, key);
      if (list) this.read(list, `${name} providers`);
    }
  }

  /** The tokens that a function, a `forRoot`, an NgModule or a component provides. */
  providedBy(name: string): Set<string> {
    const provided = new Set<string>();
    const [owner = ''] = name.split('.');
    const names = new Set([name, `${owner} providers`]);
    for (const current of names) {
      const { provides = [], refersTo = [] } = this.entries.get(current) ?? {};
      for (const token of provides) provided.add(token);
      for (const other of refersTo) {
        const kind = this.entries.get(other)?.kind;
        if (kind === undefined) names.add(other).add(`${other} providers`);
      }
    }
    return provided;
  }

  /** Whether a component provides it for itself, so that it is not meant for the root. */
  isProvidedByView(token: string): boolean {
    return [...this.entries].some(
      ([name, { kind }]) =>
        kind === 'view' && this.entries.get(`${name} providers`)?.provides.has(token),
    );
  }

  isView(name: string): boolean {
    return this.entries.get(name)?.kind === 'view';
  }

  /** The tokens of this package that `names` inject, directly or not, and that nothing provides. */
  missingFor(names: Iterable<string>, provided: ReadonlySet<string>): string[] {
    const missing: string[] = [];
    const starts = new Set(names);
    const reached = new Set(starts);
    for (const name of reached) {
      const entry = this.entries.get(name);
      const isView = entry?.kind === 'view';
      const needsProvider = name.startsWith("'") || (isView ? !starts.has(name) : entry?.kind);
      if (needsProvider && !provided.has(name)) missing.push(name);
      if (isView && !starts.has(name)) continue;
      for (const token of this.needsOf(name)) reached.add(token);
    }
    return missing;
  }

  private needsOf(name: string): string[] {
    const chain = new Set([name]);
    for (const link of chain) chain.add(this.entries.get(link)?.base ?? link);
    return [...chain].flatMap((link) => [...(this.entries.get(link)?.needs ?? [])]);
  }

  /** Whether it is a structural directive, which only works on a template. */
  isStructural(name: string): boolean {
    return this.needsOf(name).includes('TemplateRef');
  }

  /** Whether anything in the package injects this token. */
  isInjected(token: string): boolean {
    return [...this.entries.values()].some(({ needs }) => needs.has(token));
  }

  /** Whether it is an injection token without a default. */
  isBareToken(name: string): boolean {
    return this.entries.get(name)?.kind === 'token';
  }
}
