import type { Node } from '@babel/types';
import { nameOf } from '../code/source.js';
import { packageAt } from '../workspace/module-paths.js';
import type { DerivationInput } from './input.js';
import { importsIn, valueAssignedTo } from './sample-code.js';

// An earlier passage may import or declare what a sample uses, but not one far away.
const MAX_SAMPLES = 40;

/** What the names in the docs' code stand for. A name that it does not know is never copied. */
export interface Vocabulary {
  importOf: (name: string) => [module: string, clause: string] | undefined;
  mayLoad: (module: string) => boolean;
  /** The value that the docs give a constant. */
  constant?: (name: string) => Node | undefined;
}

function importClause(name: string, code: string): [module: string, clause: string] | undefined {
  for (const { specifiers, source } of code.includes(name) ? importsIn(code) : []) {
    const found = specifiers.find(({ local }) => local.name === name);
    if (found?.type === 'ImportNamespaceSpecifier') return [source.value, `* as ${name}`];
    if (found?.type === 'ImportDefaultSpecifier') return [source.value, `default as ${name}`];
    if (found && nameOf(found.imported) === name) return [source.value, name];
  }
  return undefined;
}

export function vocabularyOf({ api, allowed, samples }: DerivationInput, code: string): Vocabulary {
  const codes = [code, ...samples.slice(0, MAX_SAMPLES).map((sample) => sample.code)];
  const mayLoad = (module: string): boolean =>
    allowed.has(packageAt(module)) && !module.includes('..');
  const first = <T>(find: (own: string) => T | undefined): T | undefined =>
    codes.reduce<T | undefined>((found, own) => found ?? find(own), undefined);
  return {
    mayLoad,
    constant: (name) => first((own) => valueAssignedTo(name, own)),
    importOf: (name) => {
      const own = api.exports.find((symbol) => symbol.name === name);
      if (own) return [own.module, own.isDefault ? `default as ${name}` : name];
      const found = first((sample) => importClause(name, sample));
      // The declarations of these modules were read, and do not have the name.
      return found && mayLoad(found[0]) && !api.modules.includes(found[0]) ? found : undefined;
    },
  };
}
