import { parseExpression } from '@babel/parser';
import type { Node } from '@babel/types';
import { nameOf } from '../code/source.js';
import { quoted } from '../recipes/client-settings.js';
import type { Imports } from '../recipes/schema.js';

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const TOKEN = /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`[^`]*`|[()[\]{}]/g;

const MAX_NESTING = 30;
const DEEPEST_CONSTANT = 2;
const MADE_UP_PATH = /(?:^|[/.])(?:path[/_-]?to|(?:some|your|my)[/_-]path)[/_-]/i;

/** A text in the docs' code, with the name of the option or parameter that it is given for. */
export interface ExampleValue {
  text: string;
  name?: string;
}

/** Where a name in the docs' code is imported from, if it may be used. */
export interface Vocabulary {
  importOf: (name: string) => [module: string, clause: string] | undefined;
  mayLoad: (module: string) => boolean;
  /** The object or list that the docs give a constant. */
  constant?: (name: string) => Node | undefined;
}

/** The expression that starts at `start` and ends with the bracket that opens at `open`. */
export function expressionAt(code: string, start: number, open: number): Node | undefined {
  const expected: string[] = [];
  for (const { 0: token, index } of code.slice(open, open + 5000).matchAll(TOKEN)) {
    if (token in CLOSERS) expected.push(CLOSERS[token] as string);
    else if (token.length === 1 && expected.pop() !== token) return undefined;
    if (expected.length > MAX_NESTING) return undefined;
    if (expected.length > 0) continue;
    try {
      // Docs write ... for what they leave out.
      const text = code
        .slice(start, open + index + 1)
        .replace(/(?<=[{[(,]\s*(?:\/\/.*\s*)*)(?:\.{3}|…),?(?=\s*(?:[}\])]|\n))/g, '');
      return parseExpression(text, { plugins: ['typescript'] });
    } catch {
      return undefined;
    }
  }
  return undefined;
}

/**
 * Writes an expression anew from its tree, so that nothing is copied but literals, the library's own
 * exports and its lazy imports. An item or a property that is anything else is left out, and named.
 */
export class Rewriter {
  readonly imports: Imports = {};
  readonly omitted: string[] = [];
  readonly strings: ExampleValue[] = [];

  private readonly inlining = new Set<string>();
  /** The option or parameter whose value is being written. */
  private owner: string | undefined;

  constructor(private readonly vocabulary: Vocabulary) {}

  private name(name: string): string | undefined {
    const [module, clause] = this.vocabulary.importOf(name) ?? [];
    if (module === undefined || clause === undefined) return undefined;
    this.imports[module] = [...new Set([...(this.imports[module] ?? []), clause])];
    return name;
  }

  private constant(name: string): string | undefined {
    if (this.inlining.has(name) || this.inlining.size >= DEEPEST_CONSTANT) return undefined;
    this.inlining.add(name);
    const code = this.write(this.vocabulary.constant?.(name));
    this.inlining.delete(name);
    return code;
  }

  private property(node: Node): string[] {
    const key = node.type === 'ObjectProperty' && !node.computed ? nameOf(node.key) : undefined;
    const value =
      node.type === 'ObjectProperty' && key !== undefined && key !== '__proto__'
        ? this.writeFor(key, node.value)
        : undefined;
    if (value === undefined) this.omitted.push(key ?? 'a setting');
    return key === undefined || value === undefined
      ? []
      : [`${/^[A-Za-z_$][\w$]*$/.test(key) ? key : quoted(key)}: ${value}`];
  }

  /** `undefined` where it cannot be written at all. What was noted on the way is then taken back. */
  write(node: Node | null | undefined): string | undefined {
    const before = structuredClone(this.imports);
    const code = node ? this.rewrite(node) : undefined;
    if (code !== undefined) return code;
    for (const module of Object.keys(this.imports)) delete this.imports[module];
    Object.assign(this.imports, before);
    return undefined;
  }

  writeFor(name: string | undefined, node: Node | undefined): string | undefined {
    const outer = this.owner;
    this.owner = name;
    const code = this.write(node);
    this.owner = outer;
    return code;
  }

  private rewrite(node: Node): string | undefined {
    switch (node.type) {
      case 'StringLiteral':
        // The app would ask for that file, and fail.
        if (MADE_UP_PATH.test(node.value)) return undefined;
        this.strings.push({ text: node.value, name: this.owner });
        return quoted(node.value);
      case 'NumericLiteral':
      case 'BooleanLiteral':
        return String(node.value);
      case 'NullLiteral':
        return 'null';
      case 'UnaryExpression':
        return node.operator === '-' && node.argument.type === 'NumericLiteral'
          ? `-${node.argument.value}`
          : undefined;
      case 'TSAsExpression':
        return this.write(node.expression);
      case 'Identifier':
        return this.name(node.name) ?? this.constant(node.name);
      case 'MemberExpression': {
        // One step, as to an enum's value: a longer way leads to `constructor`.
        const member =
          node.computed || node.object.type !== 'Identifier' ? undefined : nameOf(node.property);
        const owner =
          member && !(member in Function.prototype) && member !== 'prototype'
            ? this.name(nameOf(node.object) ?? '')
            : undefined;
        return owner && `${owner}.${member}`;
      }
      case 'ArrayExpression':
        return `[${node.elements.flatMap((item) => this.write(item) ?? []).join(', ')}]`;
      case 'ObjectExpression': {
        const properties = node.properties.flatMap((property) => this.property(property));
        const line = `{ ${properties.join(', ')} }`;
        if (properties.length === 0) return '{}';
        return line.length <= 60 && !line.includes('\n')
          ? line
          : `{\n${properties.map((text) => `${text},`.replace(/^/gm, '  ')).join('\n')}\n}`;
      }
      case 'ArrowFunctionExpression': {
        const body =
          node.params.length === 0 && node.body.type !== 'ObjectExpression'
            ? this.write(node.body)
            : undefined;
        return body && `() => ${body}`;
      }
      case 'NewExpression':
      case 'CallExpression': {
        const module = nameOf(node.arguments[0]);
        if (node.callee.type === 'Import') {
          return node.arguments[0]?.type === 'StringLiteral' &&
            this.vocabulary.mayLoad(module ?? '')
            ? `import(${quoted(module)})`
            : undefined;
        }
        const callee =
          node.callee.type === 'MemberExpression'
            ? this.write(node.callee)
            : node.callee.type === 'Identifier'
              ? this.name(node.callee.name)
              : undefined;
        const given =
          callee === undefined
            ? [undefined]
            : node.arguments.map((argument) => this.write(argument));
        return given.includes(undefined)
          ? undefined
          : `${node.type === 'NewExpression' ? 'new ' : ''}${callee}(${given.join(', ')})`;
      }
      default:
        return undefined;
    }
  }
}
