import {
  applyEdits,
  createScanner,
  findNodeAtLocation,
  modify,
  parse,
  parseTree,
  printParseErrorCode,
  type FormattingOptions,
  type JSONPath,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { IntegrateError } from './errors.js';
import { readText } from './text-file.js';

const MAX_NESTING = 200;

export type JsonObject = Record<string, unknown>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

function tooDeep(name: string): IntegrateError {
  return new IntegrateError(
    'invalid-json',
    `${name} is nested more than ${MAX_NESTING} levels deep.`,
    'Flatten it, or look for brackets that are opened and never closed.',
  );
}

/** Our code and our libraries walk values by recursion, so deep nesting would overflow the stack. */
export function refuseDeepNesting(value: unknown, name: string): void {
  const open: [unknown, number][] = [[value, 1]];
  for (let next = open.pop(); next; next = open.pop()) {
    const [current, depth] = next;
    if (typeof current !== 'object' || current === null) continue;
    if (depth > MAX_NESTING) throw tooDeep(name);
    for (const inner of Object.values(current)) open.push([inner, depth + 1]);
  }
}

/** Reads JSON as editors allow it: with comments and trailing commas. */
export function parseJson(text: string, name: string): unknown {
  const errors: ParseError[] = [];
  let value: unknown;
  try {
    value = parse(text, errors, { allowTrailingComma: true });
  } catch (error) {
    throw error instanceof RangeError ? tooDeep(name) : error;
  }
  refuseDeepNesting(value, name);
  const [error] = errors;
  if (!error) return value;
  const cause = printParseErrorCode(error.error).replace(/\B[A-Z]/g, ' $&');
  throw new IntegrateError(
    'invalid-json',
    `${name}, line ${lineAt(text, error.offset)}, is not valid JSON: ${cause.toLowerCase()}.`,
    'Fix that line and run again.',
  );
}

export function readJson<T>(path: string, name: string = path): T | undefined {
  const text = readText(path);
  return text === undefined ? undefined : (parseJson(text, name) as T);
}

export function valueAt(value: unknown, path: JSONPath): unknown {
  return path.reduce<unknown>((parent, key) => (parent as JsonObject | undefined)?.[key], value);
}

export function lineOf(text: string, path: JSONPath): number {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const node = root && findNodeAtLocation(root, path);
  if (node) return lineAt(text, node.offset);
  return path.length > 0 ? lineOf(text, path.slice(0, -1)) : 1;
}

function formattingOf(text: string): FormattingOptions {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  return { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length, eol: '\n' };
}

/** Sets one value, and keeps comments, key order and indentation. */
export function setJson(text: string, path: JSONPath, value: unknown): string {
  return applyEdits(text, modify(text, path, value, { formattingOptions: formattingOf(text) }));
}

/** Inserts into a list, at the index that ends the path; -1 appends. */
export function insertJson(text: string, path: JSONPath, value: unknown): string {
  const options = { formattingOptions: formattingOf(text), isArrayInsertion: true };
  return applyEdits(text, modify(text, path, value, options));
}

/** Takes a property or an item out, with its comma and its own lines, and keeps the comments around it. */
export function deleteJson(text: string, path: JSONPath): string {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const value = root && findNodeAtLocation(root, path);
  const node = value?.parent?.type === 'property' ? value.parent : value;
  if (!node) return text;
  const commaAfter = ({ offset, length }: Node): number | undefined => {
    const scanner = createScanner(text, true);
    scanner.setPosition(offset + length);
    scanner.scan();
    return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
  };
  const siblings = node.parent?.children ?? [];
  const inside = node.parent
    ? [node.parent.offset + 1, node.parent.offset + node.parent.length - 1]
    : [];
  const rest =
    text.slice(inside[0], node.offset) + text.slice(node.offset + node.length, inside[1]);
  if (/^[\s,]*$/.test(rest) && node.parent) return text.slice(0, inside[0]) + text.slice(inside[1]);
  const previous = siblings[siblings.indexOf(node) - 1];
  const comma = commaAfter(node) ?? (previous && commaAfter(previous));
  const start = text.slice(0, node.offset).replace(/\n?[ \t]*$/, '').length;
  const keepsBreak =
    /\/\/.*$/.test(text.slice(0, start)) &&
    !/^,?[ \t]*\n/.test(text.slice(node.offset + node.length));
  const offset = keepsBreak ? node.offset : start;
  const cut = { offset, length: node.offset + node.length - offset, content: '' };
  return applyEdits(
    text,
    comma === undefined ? [cut] : [cut, { offset: comma, length: 1, content: '' }],
  );
}
