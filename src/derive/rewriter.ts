import type { CallExpression, NewExpression, Node, ObjectExpression } from '@babel/types';
import { nameOf } from '../code/source.js';
import { quoted } from '../recipes/client-settings.js';
import { objectCode, type UsedImports } from './code-text.js';
import { isPlaceholder, namesSecret } from './placeholders.js';
import type { SettingsFile } from './settings-file.js';
import type { Vocabulary } from './vocabulary.js';

const MAX_CONSTANT_DEPTH = 2;
const MAX_NODES = 1000;
const MADE_UP_PATH = /(?:^|[/.])(?:path[/_-]?to|(?:some|your|my)[/_-]path)[/_-]/i;

/**
 * Writes an expression of the docs again from its syntax tree. Only literals, the library's exports
 * and lazy imports of its packages are copied. Any other item or property is left out.
 */
export class Rewriter {
  /** The properties that were left out. */
  readonly omitted: string[] = [];
  /** Whether a string or a number of the docs was copied. */
  hasExampleValues: boolean = false;

  private readonly inlining = new Set<string>();
  private nodes: number = 0;

  /** Without a settings file, a placeholder is left out. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly imports: UsedImports,
    private readonly settings?: SettingsFile,
  ) {}

  /** `option` is the property or parameter that gets the value. Undefined where nothing can be copied. */
  write(node: Node | null | undefined, option?: string): string | undefined {
    if (++this.nodes > MAX_NODES) return undefined;
    switch (node?.type) {
      case 'StringLiteral':
        return this.string(node.value, option);
      case 'TemplateLiteral':
        return node.expressions.length === 0
          ? this.string(node.quasis[0]?.value.cooked ?? '', option)
          : undefined;
      case 'NumericLiteral':
        this.hasExampleValues = true;
        return String(node.value);
      case 'BooleanLiteral':
        return String(node.value);
      case 'NullLiteral':
        return 'null';
      case 'UnaryExpression':
        return node.operator === '-' && node.argument.type === 'NumericLiteral'
          ? `-${this.write(node.argument)}`
          : undefined;
      case 'TSAsExpression':
      case 'TSSatisfiesExpression':
        return this.write(node.expression, option);
      case 'Identifier':
        return this.imported(node.name) ?? this.constant(node.name, option);
      case 'MemberExpression': {
        // Only one step, as to an enum's value. A longer chain could reach `constructor`.
        const member =
          node.computed || node.object.type !== 'Identifier' ? undefined : nameOf(node.property);
        const isPlain = member && !(member in Function.prototype) && member !== 'prototype';
        const owner = isPlain ? this.imported(nameOf(node.object) ?? '') : undefined;
        return owner && `${owner}.${member}`;
      }
      case 'ArrayExpression':
        return `[${node.elements.flatMap((item) => this.write(item, option) ?? []).join(', ')}]`;
      case 'ObjectExpression':
        return this.object(node);
      case 'ArrowFunctionExpression': {
        const isPlain = node.params.length === 0 && node.body.type !== 'ObjectExpression';
        const body = isPlain ? this.write(node.body, option) : undefined;
        return body && `() => ${body}`;
      }
      case 'NewExpression':
      case 'CallExpression':
        return this.call(node, option);
      default:
        return undefined;
    }
  }

  private string(text: string, option: string = 'value'): string | undefined {
    // The app would ask for a made-up file, and fail.
    if (MADE_UP_PATH.test(text) || namesSecret(option)) return undefined;
    if (isPlaceholder(text, option)) return this.settings?.reference(option, text);
    this.hasExampleValues = true;
    return quoted(text);
  }

  private imported(name: string): string | undefined {
    const found = this.vocabulary.importOf(name);
    if (found) this.imports.add(...found);
    return found && name;
  }

  private constant(name: string, option: string | undefined): string | undefined {
    if (this.inlining.has(name) || this.inlining.size >= MAX_CONSTANT_DEPTH) return undefined;
    this.inlining.add(name);
    const code = this.write(this.vocabulary.constant?.(name), option);
    this.inlining.delete(name);
    return code;
  }

  private object({ properties }: ObjectExpression): string {
    const written = properties.flatMap((node): [string, string][] => {
      const key = node.type === 'ObjectProperty' && !node.computed ? nameOf(node.key) : undefined;
      if (node.type !== 'ObjectProperty' || key === undefined || key === '__proto__') return [];
      const value = this.write(node.value, key);
      if (value === undefined) this.omitted.push(key);
      return value === undefined ? [] : [[key, value]];
    });
    return objectCode(written);
  }

  private call(
    node: CallExpression | NewExpression,
    option: string | undefined,
  ): string | undefined {
    const { callee, arguments: given } = node;
    if (callee.type === 'Import') {
      const module = given[0]?.type === 'StringLiteral' ? given[0].value : '';
      return this.vocabulary.mayLoad(module) ? `import(${quoted(module)})` : undefined;
    }
    const name =
      callee.type === 'MemberExpression' ? this.write(callee) : this.imported(nameOf(callee) ?? '');
    if (name === undefined) return undefined;
    const values = given.map((argument) => this.write(argument, option));
    if (values.includes(undefined)) return undefined;
    return `${node.type === 'NewExpression' ? 'new ' : ''}${name}(${values.join(', ')})`;
  }
}
