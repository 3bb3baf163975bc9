// Helps to write the code of a provider or a probe.
import type { Node } from '@babel/types';
import { nodesIn, tryParse } from '../code/source.js';
import { localName, type Imports } from '../code/specifiers.js';
import { quoted } from '../recipes/client-settings.js';

const MAX_INLINE_LENGTH = 60;

export function objectCode(properties: readonly [key: string, value: string][]): string {
  if (properties.length === 0) return '{}';
  const items = properties.map(
    ([key, value]) => `${/^[A-Za-z_$][\w$]*$/.test(key) ? key : quoted(key)}: ${value}`,
  );
  const line = `{ ${items.join(', ')} }`;
  if (line.length <= MAX_INLINE_LENGTH && !line.includes('\n')) return line;
  return `{\n${items.map((item) => `  ${item.replaceAll('\n', '\n  ')},`).join('\n')}\n}`;
}

function nodesOf(expression: string): Node[] {
  const program = tryParse('expression.ts', `[${expression}]`)?.program;
  return program ? nodesIn(program) : [];
}

export function hasLiterals(expression: string): boolean {
  return nodesOf(expression).some(({ type }) => ['StringLiteral', 'NumericLiteral'].includes(type));
}

export function identifiersIn(expression: string): Set<string> {
  const nodes = nodesOf(expression);
  return new Set(nodes.flatMap((node) => (node.type === 'Identifier' ? node.name : [])));
}

/** Collects imports while code is written. A part that was given up leaves none behind. */
export class UsedImports {
  private readonly byName = new Map<string, [module: string, clause: string]>();

  add(module: string, clause: string): void {
    if (!this.byName.has(localName(clause))) this.byName.set(localName(clause), [module, clause]);
  }

  /** Those that the finished expression names. */
  neededBy(expression: string): Imports {
    const imports: Imports = {};
    for (const name of identifiersIn(expression)) {
      const [module, clause] = this.byName.get(name) ?? [];
      if (module && clause) (imports[module] ??= []).push(clause);
    }
    return imports;
  }
}
