// What a package exports: the files behind its export map, and the names in those files.
import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import type * as Babel from '@babel/parser';
import type { Node, Statement } from '@babel/types';
import { exports as resolveExports, type Options } from 'resolve.exports';
import { nameOf } from './source.js';

/** The files of a package, on disk or in a tarball. */
export interface ModuleFiles {
  read: (file: string) => string | undefined;
  /** The file that a relative import means. */
  locate: (from: string, specifier: string) => string | undefined;
}

export interface ExportedNames {
  names: Set<string>;
  /** False where the module may export more, as CommonJS and `export * from 'other'` do. */
  isComplete: boolean;
}

interface OwnExports {
  names: string[];
  /** The modules of `export * from`. */
  stars: string[];
  isModule: boolean;
}

const load = createRequire(import.meta.url);
// This cache matters because a run checks every recipe against Angular's large declaration files.
const parsed = new Map<string, OwnExports>();

/** The files that an export map gives for a subpath, such as `.` or `./config`. */
export function exportTargets(exports: unknown, subpath: string, options: Options): string[] {
  try {
    return resolveExports({ name: '', exports } as never, subpath, options) ?? [];
  } catch {
    // The map does not have the subpath, or not under these conditions.
    return [];
  }
}

/** The top level of a declaration file or a script. It is empty where that does not parse. */
export function statementsIn(text: string): Statement[] {
  const { parse } = load('@babel/parser') as typeof Babel;
  try {
    return parse(text, {
      sourceType: 'module',
      plugins: [['typescript', { dts: true }]],
      errorRecovery: true,
      attachComment: false,
    }).program.body;
  } catch {
    return [];
  }
}

function boundNames(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'VariableDeclaration':
      return node.declarations.flatMap(boundNames);
    case 'ObjectPattern':
      return node.properties.flatMap(boundNames);
    case 'ArrayPattern':
      return node.elements.flatMap(boundNames);
    case 'ObjectProperty':
      return boundNames(node.value);
    case 'AssignmentPattern':
      return boundNames(node.left);
    case 'RestElement':
      return boundNames(node.argument);
    default:
      return node && 'id' in node ? boundNames(node.id) : [];
  }
}

function ownExports(text: string): OwnExports {
  const statements = statementsIn(text);
  const names = statements.flatMap((node): string[] => {
    if (node.type === 'ExportDefaultDeclaration') return ['default'];
    if (node.type === 'TSImportEqualsDeclaration' && node.isExport) return [node.id.name];
    if (node.type !== 'ExportNamedDeclaration') return [];
    const listed = node.specifiers.flatMap(({ exported }) => nameOf(exported) ?? []);
    return [...boundNames(node.declaration), ...listed];
  });
  const stars = statements.flatMap((node) =>
    node.type === 'ExportAllDeclaration' ? node.source.value : [],
  );
  const isAssigned = statements.some(({ type }) => type === 'TSExportAssignment');
  return { names, stars, isModule: names.length + stars.length > 0 && !isAssigned };
}

function cachedExports(text: string): OwnExports {
  const digest = createHash('sha1').update(text).digest('hex');
  const exports = parsed.get(digest) ?? ownExports(text);
  parsed.set(digest, exports);
  return exports;
}

/** The names that a module exports, with those that it takes from the package's other files. */
export function exportedNames(entry: string, { read, locate }: ModuleFiles): ExportedNames {
  const found: ExportedNames = { names: new Set(), isComplete: true };
  const files = new Set([entry]);
  for (const file of files) {
    const { names, stars, isModule } = cachedExports(read(file) ?? '');
    if (!isModule) found.isComplete = false;
    for (const name of names) if (name !== 'default' || file === entry) found.names.add(name);
    for (const specifier of stars) {
      const next = specifier.startsWith('.') ? locate(file, specifier) : undefined;
      if (next === undefined) found.isComplete = false;
      else files.add(next);
    }
  }
  return found;
}
