import { posix } from 'node:path';
import type { ArrayExpression, Node } from '@babel/types';
import { IntegrateError } from '../system/errors.js';
import {
  argumentOf,
  findBootstrap,
  isModuleBootstrap,
  metadataOf,
  notFound,
  rootSettings,
  type Settings,
} from './bootstrap.js';
import { withoutComments } from './comments.js';
import { follow, propertyOf, type NodeInFile, type ReadFile } from './follow.js';
import { addImports } from './imports.js';
import { appendItem } from './lists.js';
import {
  calledFunction,
  calleeOf,
  endOfBlankLine,
  indentAt,
  nameOf,
  nodesIn,
  parseSource,
  rangeOf,
  spliced,
  textOf,
} from './source.js';
import { hasElement } from './template.js';
import { localName, type Imports } from './specifiers.js';
import { restyled, styleOf } from './style.js';

/** The new text of each file that changes. */
export type Rewrites = Map<string, string>;

/** Code to add, with what it needs imported. */
export interface Addition {
  code: string;
  imports: Imports;
}

interface Statement extends Addition {
  file: string;
  after: string;
  before: string[];
}

/** Removes the differences in whitespace, punctuation and quotes that a formatter can make. */
function normalized(code: string): string {
  return code.replace(/[\s,;]/g, '').replaceAll('"', "'");
}

export function containsCode(list: NodeInFile, code: string): boolean {
  // If the user already calls the same function, that call counts, whatever its arguments.
  const name = calledFunction(code);
  const callee = name === 'importProvidersFrom' ? undefined : name;
  return nodesIn(list.node).some((node) =>
    callee ? calleeOf(node) === callee : normalized(textOf(list.source, node)) === normalized(code),
  );
}

function rewrite(file: string, text: string, imports: Imports): Rewrites {
  return new Map([[file, addImports(file, text, imports)]]);
}

export function appendTo(
  { source, node }: NodeInFile<ArrayExpression>,
  { code, imports }: Addition,
): Rewrites {
  const item = restyled(code, styleOf(source));
  return rewrite(source.file, appendItem(source, node, node.elements, item), imports);
}

export function addToList(
  settings: Settings,
  key: string,
  code: string,
  imports: Imports,
  read: ReadFile,
): Rewrites {
  const { source, node } = settings;
  const value = propertyOf(settings, key);
  if (!value) {
    // Adding the key here would override the one that the spread brings in.
    const spread = node.properties.findLast((property) => property.type === 'SpreadElement');
    if (spread) {
      const inner = follow({ source, node: spread.argument }, 'ObjectExpression', read);
      if (inner) return addToList(inner, key, code, imports, read);
      throw notFound(`The list of ${key}`, source.file);
    }
    const property = restyled(`{${key}: [${code}]}`, styleOf(source)).slice(1, -1);
    return rewrite(source.file, appendItem(source, node, node.properties, property), imports);
  }

  const list = follow(value, 'ArrayExpression', read);
  if (containsCode(list ?? value, code)) return new Map();
  if (list) return appendTo(list, { code, imports });
  const { source: valueSource } = value;
  const item = restyled(code, styleOf(valueSource));
  const isShorthand = node.properties.some(({ start }) => start === value.node.start);
  const text = `${isShorthand ? `${key}: ` : ''}[...${textOf(valueSource, value.node)}, ${item}]`;
  return rewrite(
    valueSource.file,
    spliced(valueSource.text, [{ ...rangeOf(value.node), text }]),
    imports,
  );
}

export function addProvider({ code, imports }: Addition, entry: string, read: ReadFile): Rewrites {
  const call = findBootstrap(entry, read);
  const { source } = call;
  const [root, config] = [argumentOf(call, 0), argumentOf(call, 1)];
  if (root && !config && !isModuleBootstrap(call)) {
    const text = `, ${restyled(`{ providers: [${code}] }`, styleOf(source))}`;
    return rewrite(
      source.file,
      spliced(source.text, [{ start: rangeOf(root.node).end, text }]),
      imports,
    );
  }
  const settings = rootSettings(call, read);
  if (!settings) throw notFound("The app's root providers", source.file);
  return addToList(settings, 'providers', code, imports, read);
}

export function addStatement(
  { file, after, before, code, imports }: Statement,
  read: ReadFile,
): Rewrites {
  const source = parseSource(file, read(file) ?? '');
  const nameIn = (node: Node): string | undefined =>
    node.type === 'VariableDeclaration'
      ? nameOf(node.declarations.find(({ init }) => calleeOf(init) === after)?.id)
      : undefined;
  const blocks = nodesIn(source.program).flatMap((node): Node[][] =>
    node.type === 'Program' || node.type === 'BlockStatement' ? [node.body] : [],
  );
  const siblings = blocks.find((body) => body.some(nameIn)) ?? [];
  const [declaration, ...later] = siblings.slice(siblings.findIndex(nameIn));
  if (!declaration) {
    throw new IntegrateError(
      'unknown-code',
      `${file} holds no variable that is made by ${after}().`,
      `Set the library up by hand, with: ${code}`,
    );
  }
  const statement = restyled(
    code.replaceAll('{name}', () => nameIn(declaration) as string),
    styleOf(source),
  );
  if (normalized(withoutComments(file, source.text)).includes(normalized(statement)))
    return new Map();

  const next = later.findIndex((node) =>
    nodesIn(node).some((inner) => before.includes(calleeOf(inner) ?? '')),
  );
  const { start, end } = rangeOf(later[next - 1] ?? declaration);
  const text = `\n\n${statement.replace(/^(?=.)/gm, indentAt(source.text, start))}`;
  return rewrite(
    file,
    spliced(source.text, [{ start: endOfBlankLine(source, end) ?? end, text }]),
    imports,
  );
}

function wrapTemplate(component: Settings, tag: string, read: ReadFile): Rewrites {
  const { source } = component;
  const wrapped = (html: string, gap: string): string =>
    hasElement(html, tag) ? html : `<${tag}>${gap}${html.trimEnd()}${gap}</${tag}>${gap}`;
  const url = nameOf(propertyOf(component, 'templateUrl')?.node);
  const file = posix.join(posix.dirname(source.file), url ?? '');
  const html = url === undefined ? undefined : read(file);
  if (html !== undefined) return new Map([[file, wrapped(html, '\n')]]);

  const inline = propertyOf(component, 'template')?.node;
  if (inline?.type !== 'TemplateLiteral' && inline?.type !== 'StringLiteral') {
    throw notFound("The root component's template", source.file);
  }
  const [start, end] = [rangeOf(inline).start + 1, rangeOf(inline).end - 1];
  const text = wrapped(source.text.slice(start, end), '');
  return new Map([[source.file, spliced(source.text, [{ start, end, text }])]]);
}

/** Finds the root component, and the owner of its template's imports: itself or its NgModule. */
function findRoot(entry: string, read: ReadFile): { component: Settings; owner: Settings } {
  const call = findBootstrap(entry, read);
  const owner = metadataOf(argumentOf(call, 0), read);
  const listed = owner && propertyOf(owner, 'bootstrap');
  const node = listed?.node.type === 'ArrayExpression' ? listed.node.elements[0] : undefined;
  const component = isModuleBootstrap(call)
    ? metadataOf(listed && node ? { ...listed, node } : undefined, read)
    : owner;
  if (!owner || !component) throw notFound('The root component', call.source.file);
  return { component, owner };
}

export function addRootElement(
  { tag, imports }: { tag: string; imports: Imports },
  entry: string,
  read: ReadFile,
): Rewrites {
  const rewrites = wrapTemplate(findRoot(entry, read).component, tag, read);
  const current: ReadFile = (file) => rewrites.get(file) ?? read(file);
  for (const [module, names] of Object.entries(imports)) {
    for (const name of names) {
      const { owner } = findRoot(entry, current);
      const added = addToList(owner, 'imports', localName(name), { [module]: [name] }, current);
      for (const [file, text] of added) rewrites.set(file, text);
    }
  }
  return rewrites;
}

export function addTestProvider(
  { code, imports }: Addition,
  entry: string,
  read: ReadFile,
): Rewrites {
  const file = findRoot(entry, read).component.source.file.replace(/\.ts$/, '.spec.ts');
  const source = parseSource(file, read(file) ?? '');
  const call = nodesIn(source.program).find((node) => calleeOf(node) === 'configureTestingModule');
  const node = call?.type === 'CallExpression' ? call.arguments[0] : undefined;
  const settings = node && follow({ source, node }, 'ObjectExpression', read);
  return settings
    ? addToList(settings, 'providers', code, imports, read)
    : new Map<string, string>();
}

/** Restyles new code to match the app. The app's config is a better sample than its entry point. */
export function inAppStyle(code: string, entry: string, read: ReadFile): string {
  try {
    const call = findBootstrap(entry, read);
    return restyled(code, styleOf((rootSettings(call, read) ?? call).source));
  } catch (error) {
    // If the bootstrap call cannot be found, the recipe's own style is good enough for a new file.
    if (error instanceof IntegrateError) return code;
    throw error;
  }
}
