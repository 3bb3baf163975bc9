import { posix } from 'node:path';
import type { Node } from '@babel/types';
import { statementsIn } from '../../code/exports.js';
import { isDeprecated, isInternal } from './jsdoc.js';

// Bounds the time that a very large package adds to a plan.
const MAX_PARSED_CHARACTERS = 4_000_000;

/** A declared name. A function has a node for each overload. */
export interface Declaration {
  name: string;
  file: string;
  text: string;
  nodes: Node[];
  /** Its JSDoc, without the comment marks. */
  comment: string;
}

/** A name in a module. Without a module, it is a name in the same file. */
interface Link {
  name: string;
  from?: string;
}

interface ParsedFile {
  declarations: Map<string, Declaration>;
  imports: Map<string, Link>;
  exports: Map<string, Link>;
  /** The modules of `export * from`. */
  stars: string[];
}

export function identifierOf(node: Node | null | undefined): string {
  if (node?.type === 'Identifier') return node.name;
  return node?.type === 'StringLiteral' ? node.value : '';
}

export function commentBefore(text: string, { start }: Node): string {
  let end = start as number;
  while (end > 0 && text.charCodeAt(end - 1) <= 32) end--;
  if (!text.startsWith('*/', end - 2)) return '';
  const opening = text.lastIndexOf('/**', end - 3);
  // The nearest JSDoc may have closed before a plain comment.
  if (opening < 0 || text.indexOf('*/', opening) !== end - 2) return '';
  return text.slice(opening + 3, end - 2).replace(/^[ \t]*\* ?/gm, '');
}

/** The declaration file that a relative import means. */
function locateDeclaration(
  texts: ReadonlyMap<string, string>,
  from: string,
  specifier: string,
): string | undefined {
  const stem = posix.join(posix.dirname(from), specifier.replace(/\.[cm]?[jt]s$/, ''));
  return ['.d.ts', '.d.mts', '.d.cts', '.ts', '/index.d.ts']
    .map((ending) => posix.normalize(stem + ending))
    .find((path) => texts.has(path));
}

function parseFile(file: string, text: string): ParsedFile {
  const parsed: ParsedFile = {
    declarations: new Map(),
    imports: new Map(),
    exports: new Map(),
    stars: [],
  };
  const declare = (node: Node, statement: Node): string[] =>
    (node.type === 'VariableDeclaration' ? node.declarations : [node]).flatMap((part) => {
      const name = 'id' in part ? identifierOf(part.id) : '';
      if (name === '') return [];
      const known = parsed.declarations.get(name) ?? { name, file, text, nodes: [], comment: '' };
      known.nodes.push(part);
      const comment = commentBefore(text, statement);
      // A later overload may be the documented one, or the only one that is deprecated.
      const isOwn = known.nodes.length === 1 || !(isDeprecated(comment) || isInternal('', comment));
      if (isOwn) known.comment ||= comment;
      parsed.declarations.set(name, known);
      return name;
    });

  for (const statement of statementsIn(text)) {
    if (statement.type === 'ImportDeclaration') {
      for (const item of statement.specifiers) {
        const name = item.type === 'ImportSpecifier' ? identifierOf(item.imported) : 'default';
        parsed.imports.set(item.local.name, { name, from: statement.source.value });
      }
    } else if (statement.type === 'ExportAllDeclaration') {
      parsed.stars.push(statement.source.value);
    } else if (statement.type === 'ExportNamedDeclaration') {
      for (const name of statement.declaration ? declare(statement.declaration, statement) : [])
        parsed.exports.set(name, { name });
      for (const item of statement.specifiers) {
        const name = 'local' in item ? identifierOf(item.local) : '*';
        parsed.exports.set(identifierOf(item.exported), { name, from: statement.source?.value });
      }
    } else if (statement.type === 'ExportDefaultDeclaration') {
      const { declaration } = statement;
      const [name = identifierOf(declaration)] = declare(declaration, statement);
      parsed.exports.set('default', { name });
    } else if (statement.type === 'TSExportAssignment') {
      parsed.exports.set('default', { name: identifierOf(statement.expression) });
    } else {
      declare(statement, statement);
    }
  }
  return parsed;
}

/** A package's declaration files. Each is parsed once, when a name leads to it. */
export class DeclarationFiles {
  /** The packages that this one re-exports with `export *`. */
  readonly passedOn = new Set<string>();
  private readonly parsed = new Map<string, ParsedFile>();
  private readonly exported = new Map<string, Map<string, Declaration | undefined>>();
  private budget = MAX_PARSED_CHARACTERS;

  constructor(
    private readonly texts: ReadonlyMap<string, string>,
    /** The file of each public module, since a package may import from itself by name. */
    private readonly modules: ReadonlyMap<string, string>,
  ) {}

  private read(file: string): ParsedFile {
    let parsed = this.parsed.get(file);
    if (!parsed) {
      const text = this.budget > 0 ? (this.texts.get(file) ?? '') : '';
      this.budget -= text.length;
      this.parsed.set(file, (parsed = parseFile(file, text)));
    }
    return parsed;
  }

  private locate(file: string, specifier: string): string | undefined {
    return specifier.startsWith('.')
      ? locateDeclaration(this.texts, file, specifier)
      : this.modules.get(specifier);
  }

  /** Where a file imports a name from. */
  importOf(file: string, name: string): Link | undefined {
    return this.read(file).imports.get(name);
  }

  /** Resolves a name in a file. It returns undefined if another package declares the name. */
  find(file: string, { name, from }: Link): Declaration | undefined {
    if (from !== undefined) {
      const target = this.locate(file, from);
      return target === undefined ? undefined : this.exportsOf(target).get(name);
    }
    const { declarations, imports } = this.read(file);
    const imported = imports.get(name);
    return declarations.get(name) ?? (imported && this.find(file, imported));
  }

  exportsOf(file: string): Map<string, Declaration | undefined> {
    const known = this.exported.get(file);
    if (known) return known;
    // The map is stored before it is filled, so that circular re-exports terminate.
    const all = new Map<string, Declaration | undefined>();
    this.exported.set(file, all);
    const { exports, stars } = this.read(file);
    for (const [name, link] of exports) all.set(name, this.find(file, link));
    for (const specifier of stars) {
      const target = this.locate(file, specifier);
      if (target === undefined && !specifier.startsWith('.')) this.passedOn.add(specifier);
      for (const [name, declaration] of target === undefined ? [] : this.exportsOf(target))
        if (name !== 'default' && !all.has(name)) all.set(name, declaration);
    }
    return all;
  }
}
