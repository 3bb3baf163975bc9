// What a script refers to, read from its syntax tree, so that comments and strings do not count.
import type { Node } from '@babel/types';
import { withoutComments } from './comments.js';
import { unparsedLiterals } from './literals.js';
import { calleeOf, nameOf, nodesIn, rangeOf, tryParse, type Source } from './source.js';
import { importsOf } from './type-imports.js';
import { usedNames } from './usage.js';

/** A sign that a script uses something. */
export interface Usage {
  /**
   * Any one of these counts: `name`, `Owner.member`, `.method`, `provide: TOKEN`, or `extends Base`,
   * which also stands for `implements`. An import counts by its exported name, and only where it is used.
   */
  names: readonly string[];
  /** The script must also import a module whose name starts with this. */
  importing?: string;
}

export interface ModuleReference {
  specifier: string;
  start: number;
}

function moduleOf(node: Node): Node | null | undefined {
  switch (node.type) {
    case 'ImportDeclaration':
    case 'ExportNamedDeclaration':
    case 'ExportAllDeclaration':
      return node.source;
    case 'TSImportType':
      return node.argument;
    case 'TSExternalModuleReference':
      return node.expression;
    case 'CallExpression':
      return node.callee.type === 'Import' || calleeOf(node) === 'require'
        ? node.arguments[0]
        : undefined;
    default:
      return undefined;
  }
}

function modulesIn({ program }: Source): ModuleReference[] {
  return nodesIn(program).flatMap((node) => {
    const module = moduleOf(node);
    // The start of a template, as in `kit/locale/${name}`, still names the package.
    const specifier =
      module?.type === 'TemplateLiteral'
        ? module.quasis[0]?.value.raw
        : module?.type === 'StringLiteral' && module.value;
    return module && specifier ? { specifier, start: rangeOf(module).start } : [];
  });
}

/** The modules that a script imports or requires. Where it does not parse, any string may be one. */
export function scriptImports(file: string, text: string): ModuleReference[] {
  const source = tryParse(file, text);
  if (source) return modulesIn(source);
  return unparsedLiterals(text)
    .filter(({ start }) => text[start] !== '/')
    .map(({ start, end }) => ({ specifier: text.slice(start + 1, end - 1), start }));
}

function referencesIn(source: Source): Set<string> {
  const exported = new Map(
    importsOf(source)
      .flatMap(({ specifiers }) => specifiers)
      .map((item) => [
        item.local.name,
        item.type === 'ImportSpecifier'
          ? nameOf(item.imported)
          : item.type === 'ImportNamespaceSpecifier'
            ? '*'
            : undefined,
      ]),
  );
  const resolve = (name: string): string => exported.get(name) ?? name;
  const lastName = (node: Node): string => {
    if (node.type === 'MemberExpression') return nameOf(node.property) ?? '';
    return node.type === 'TSQualifiedName' ? node.right.name : resolve(nameOf(node) ?? '');
  };
  const compounds = nodesIn(source.program).flatMap((node): string[] => {
    if (node.type === 'MemberExpression' && !node.computed) {
      const [owner, member] = [lastName(node.object), lastName(node)];
      return [`.${member}`, owner === '*' ? member : `${owner}.${member}`];
    }
    if (node.type === 'ObjectProperty' && nameOf(node.key) === 'provide')
      return [`provide: ${lastName(node.value)}`];
    if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return [];
    const interfaces = (node.implements ?? []).map((item) =>
      'expression' in item ? item.expression : item.id,
    );
    return [node.superClass ?? [], interfaces].flat().map((base) => `extends ${lastName(base)}`);
  });
  return new Set([...[...usedNames(source.program).values].map(resolve), ...compounds]);
}

/** The identifier that a script must hold to refer to such a name. */
function wordOf(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('.'), name.lastIndexOf(' ')) + 1);
}

export function scriptUses(file: string, text: string, { names, importing }: Usage): boolean {
  // Most files hold none of the words, and need not be parsed.
  if (!text.includes(importing ?? '') || !names.some((name) => text.includes(wordOf(name))))
    return false;
  const source = tryParse(file, text);
  if (!source) {
    const code = withoutComments(file, text);
    return names.some((name) => code.includes(name));
  }
  const references = referencesIn(source);
  return (
    names.some((name) => references.has(name)) &&
    (!importing || modulesIn(source).some(({ specifier }) => specifier.startsWith(importing)))
  );
}
