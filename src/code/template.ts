// Reads a component's template: its elements, their CSS classes, and its inline styles.
import { createRequire } from 'node:module';
import type { Node } from '@babel/types';
import type * as Html from 'htmlparser2';
import { nameOf, nodesIn, rangeOf, textOf, tryParse } from './source.js';

export interface ClassUse {
  name: string;
  start: number;
}

export interface ComponentText {
  classes: ClassUse[];
  styles: { text: string; start: number }[];
}

const CLASS_ATTRIBUTES = ['class', 'ngClass', 'styleClass'];

const load = createRequire(import.meta.url);

/** The classes in a binding's expression: its strings, and the keys of its objects. */
function boundClasses(expression: string): string[] {
  const program = tryParse('', `(${expression})`)?.program;
  // Angular's expressions are not all TypeScript, as with a pipe that has arguments.
  if (!program) return expression.split("'").filter((_, at) => at % 2 === 1);
  return nodesIn(program).flatMap((node) => {
    if (node.type === 'ObjectProperty') return nameOf(node.key) ?? [];
    return node.type === 'StringLiteral' ? node.value : [];
  });
}

/** An attribute of a template, or a key of a component's `host`. */
function classesOf(attribute: string, value: string, start: number): ClassUse[] {
  const isBound = attribute.startsWith('[') && attribute.endsWith(']');
  const target = isBound ? attribute.slice(1, -1) : attribute;
  const single = isBound && target.startsWith('class.') ? [target.slice('class.'.length)] : [];
  const lists = CLASS_ATTRIBUTES.includes(target) && (isBound ? boundClasses(value) : [value]);
  return (lists || single).flatMap((list) => list.split(/\s+/)).map((name) => ({ name, start }));
}

function readHtml(html: string, offset: number, found: ComponentText): void {
  const { Parser } = load('htmlparser2') as typeof Html;
  let isInStyle = false;
  const parser: Html.Parser = new Parser(
    {
      onattribute: (name, value) =>
        found.classes.push(...classesOf(name, value, offset + parser.startIndex)),
      onopentagname: (name) => (isInStyle = name === 'style'),
      onclosetag: () => (isInStyle = false),
      ontext: (text) => isInStyle && found.styles.push({ text, start: offset + parser.startIndex }),
    },
    { lowerCaseAttributeNames: false },
  );
  parser.end(html);
}

export function hasElement(html: string, tag: string): boolean {
  const { Parser } = load('htmlparser2') as typeof Html;
  const tags = new Set<string>();
  new Parser({ onopentagname: (name) => tags.add(name) }, { lowerCaseTags: false }).end(html);
  return tags.has(tag);
}

function isString({ type }: Node): boolean {
  return type === 'StringLiteral' || type === 'TemplateLiteral';
}

/** Reads a template's file, or the templates, `host` bindings and styles in a script. */
export function readComponentText(file: string, text: string): ComponentText {
  const found: ComponentText = { classes: [], styles: [] };
  const source = file.endsWith('.html') ? undefined : tryParse(file, text);
  if (!source) {
    readHtml(text, 0, found);
    return found;
  }
  const contentOf = (node: Node): string => textOf(source, node).slice(1, -1);
  for (const node of nodesIn(source.program)) {
    const { start } = rangeOf(node);
    if (isString(node) && contentOf(node).includes('<'))
      readHtml(contentOf(node), start + 1, found);
    if (node.type !== 'ObjectProperty' && node.type !== 'ClassProperty') continue;
    const key = nameOf(node.key) ?? '';
    if (key === 'styles' && node.value)
      found.styles.push(
        ...nodesIn(node.value)
          .filter(isString)
          .map((style) => ({ text: contentOf(style), start: rangeOf(style).start + 1 })),
      );
    else if (node.value && isString(node.value))
      found.classes.push(...classesOf(key, contentOf(node.value), start));
  }
  return found;
}
