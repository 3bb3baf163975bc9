import type { Node } from '@babel/types';
import { escaped } from '../system/text.js';
import { expressionAt, type Vocabulary } from './expression.js';
import { packageOf, type DerivationInput } from './input.js';

function constantIn(codes: readonly string[], name: string): Node | undefined {
  const declaration = new RegExp(`\\bconst ${escaped(name)}\\s*(?::[^=\\n]+)?=\\s*(?=[[{])`);
  for (const code of codes) {
    const found = declaration.exec(code);
    const start = found && found.index + found[0].length;
    if (start) return expressionAt(code, start, start);
  }
  return undefined;
}

/** What the names in a piece of the docs' code stand for. */
export function vocabularyOf({ api, allowed, samples }: DerivationInput, code: string): Vocabulary {
  const mayLoad = (module: string): boolean =>
    allowed.has(packageOf(module)) && !module.includes('..');
  return {
    mayLoad,
    // An earlier passage may have prepared it.
    constant: (name) => constantIn([code, ...samples.map((sample) => sample.code)], name),
    importOf: (name) => {
      const own = api.find(({ exports }) => exports.has(name));
      if (own) return [own.module, name];
      const [, clause, module = ''] =
        new RegExp(
          `import\\s+((?:\\* as )?${escaped(name)}|\\{[^}]*\\b${escaped(name)}\\b[^}]*\\})\\s+from\\s+['"]([^'"]+)`,
        ).exec(code) ?? [];
      if (clause === undefined || !mayLoad(module) || api.some((other) => other.module === module))
        return undefined;
      return [
        module,
        clause.startsWith('{') ? name : clause.startsWith('*') ? clause : `default as ${name}`,
      ];
    },
  };
}
