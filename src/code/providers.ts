import type { Node } from '@babel/types';
import { IntegrateError } from '../system/errors.js';
import { metadataOf } from './bootstrap.js';
import {
  addProvider,
  addToList,
  appendTo,
  containsCode,
  type Addition,
  type Rewrites,
} from './edits.js';
import type { NodeInFile, ReadFile } from './follow.js';
import { isSameList, providerLists, serverModule, type ProviderList } from './provider-lists.js';
import { calleeOf, nameOf, nodesIn, textOf } from './source.js';
import { moduleFrom } from './specifiers.js';
import { importsOf } from './type-imports.js';

/** An entry point of the browser or the server, in one build configuration. */
export interface EntryPoint {
  file: string;
  /** The configuration's `fileReplacements`. */
  replacements: Record<string, string>;
}

const UNREADABLE = ['unknown-bootstrap', 'invalid-typescript'];

function readAs({ replacements }: EntryPoint, read: ReadFile): ReadFile {
  return (file) => read(replacements[file] ?? file);
}

/** An entry point that cannot be analysed is skipped. Only the main one causes an error. */
function unlessUnknown<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof IntegrateError && UNREADABLE.includes(error.code)) return undefined;
    throw error;
  }
}

function listsOf(entry: EntryPoint, read: ReadFile): ProviderList[] {
  return unlessUnknown(() => providerLists(entry.file, readAs(entry, read))) ?? [];
}

function addToEntry(
  provider: Addition,
  entry: EntryPoint,
  others: readonly EntryPoint[],
  disk: ReadFile,
): Rewrites {
  const lists = listsOf(entry, disk);
  if (lists.some((list) => containsCode(list, provider.code))) return new Map();

  const theirs = others.map((other) => listsOf(other, disk));
  const entriesSharing = (list: ProviderList): ProviderList[][] =>
    theirs.filter((some) => some.some((other) => isSameList(list, other)));
  // An entry point that has the provider must not get it a second time.
  const [widest] = lists
    .filter(
      (list) =>
        !entriesSharing(list).some((some) => some.some((own) => containsCode(own, provider.code))),
    )
    .toSorted((a, b) => entriesSharing(b).length - entriesSharing(a).length);
  if (widest && widest !== lists[0]) return appendTo(widest, provider);

  const read = readAs(entry, disk);
  const module = metadataOf(serverModule(entry.file, read), read);
  return module
    ? addToList(module, 'providers', provider.code, provider.imports, read)
    : addProvider(provider, entry.file, read);
}

/** Adds a root provider to every entry point, preferably once in a list that they share. */
export function provideEverywhere(
  provider: Addition,
  entries: readonly EntryPoint[],
  read: ReadFile,
): Rewrites {
  const rewrites: Rewrites = new Map();
  const current: ReadFile = (file) => rewrites.get(file) ?? read(file);
  for (const [index, entry] of entries.entries()) {
    const add = (): Rewrites => addToEntry(provider, entry, entries.toSpliced(index, 1), current);
    for (const [file, text] of (index === 0 ? add() : unlessUnknown(add)) ?? [])
      rewrites.set(entry.replacements[file] ?? file, text);
  }
  return rewrites;
}

/**
 * Returns undefined if the provider uses a name that is local to its file, so it cannot be copied.
 */
function asAddition({ source, node }: NodeInFile): Addition | undefined {
  const names = new Set(nodesIn(node).map((inner) => inner.type === 'Identifier' && inner.name));
  const declared = (statement: Node): (Node | null | undefined)[] => {
    if (statement.type === 'ExportNamedDeclaration' && statement.declaration)
      return declared(statement.declaration);
    if (statement.type === 'VariableDeclaration') return statement.declarations.map(({ id }) => id);
    return 'id' in statement ? [statement.id] : [];
  };
  if (source.program.body.flatMap(declared).some((id) => names.has(nameOf(id) ?? '')))
    return undefined;

  const imports: Addition['imports'] = {};
  for (const declaration of importsOf(source)) {
    for (const specifier of declaration.specifiers.filter(({ local }) => names.has(local.name))) {
      const { name } = specifier.local;
      if (specifier.type === 'ImportSpecifier' && nameOf(specifier.imported) !== name)
        return undefined;
      const prefix = {
        ImportDefaultSpecifier: 'default as ',
        ImportNamespaceSpecifier: '* as ',
        ImportSpecifier: '',
      };
      (imports[moduleFrom(source.file, declaration.source.value)] ??= []).push(
        prefix[specifier.type] + name,
      );
    }
  }
  return { code: textOf(source, node), imports };
}

/** The providers that were added to an entry point between two versions of its files. */
export function gainedProviders(entry: EntryPoint, was: ReadFile, now: ReadFile): Addition[] {
  const earlier = listsOf(entry, was);
  const [list] = listsOf(entry, now);
  if (!list) return [];
  return list.node.elements.flatMap((node) => {
    if (!node || (node.type !== 'ObjectExpression' && !calleeOf(node))) return [];
    const addition = asAddition({ source: list.source, node });
    return addition && !earlier.some((old) => containsCode(old, addition.code)) ? addition : [];
  });
}
