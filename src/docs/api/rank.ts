import { bindingsOf } from './compiled.js';
import { isDeprecated, samplesIn } from './jsdoc.js';
import { declaredType, moduleWord, type ApiSymbol, type SymbolKind } from './symbols.js';

const BY_KIND: Record<SymbolKind, number> = {
  component: 40,
  pipe: 40,
  directive: 35,
  service: 25,
  function: 10,
  module: 5,
  class: 5,
  token: 5,
  export: 5,
  constant: 0,
  type: 0,
};
const FOR_APPS = /^(provide|inject|create|with|use)[A-Z]/;

/** Counts each name, and each dashed word such as a selector, in these texts. */
export function countWords(texts: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const text of texts)
    for (const word of text.match(/[A-Za-z_$][\w$]*(?:-[a-z\d]+)*/g) ?? [])
      counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

/** The fenced and the inline code of a page. In prose, `select` and `Store` are only words. */
export function codeIn(markdown: string): string[] {
  return markdown.match(/```[^]*?```|`[^`\n]+`/g) ?? [];
}

/** Counts the mentions of a symbol, by its name or by the custom words in its selector. */
export function mentionsOf(
  { name, selector = '' }: { name: string; selector?: string | undefined },
  counts: ReadonlyMap<string, number>,
): number {
  const words = selector.replace(/:not\([^)]*\)/g, '').match(/[a-z]+[A-Z-][\w-]+/g) ?? [];
  const own = words.filter((word) => !/^(ng-|ngModel|formControl)/.test(word));
  return Math.max(...[name, ...own].map((word) => counts.get(word) ?? 0));
}

/** Whether a symbol is named after its module, like `MatSelect` in `select`. */
function isMainOfModule({ name, module }: ApiSymbol): boolean {
  const stem = name.replace(/^provide|(Component|Directive|Service|Pipe|Module|Client)$/g, '');
  const word = moduleWord(module);
  return [stem, stem.replace(/^[A-Z][a-z]{1,2}(?=[A-Z])/, '')].some(
    (spelling) => spelling.toLowerCase().replace(/s$/, '') === word,
  );
}

/** The types in the signatures of `provide*` functions. */
function settingsTypes(symbols: readonly ApiSymbol[]): Map<string, number> {
  return countWords(
    symbols.flatMap(({ name, declaration }) =>
      declaration && /^provide[A-Z]/.test(name) ? declaredType(declaration) : [],
    ),
  );
}

/** Splits symbols into those that an app is likely to use, likeliest first, and the rest. */
export function rankSymbols(
  symbols: readonly ApiSymbol[],
  readme: string,
): { main: ApiSymbol[]; other: ApiSymbol[] } {
  const inReadme = countWords(codeIn(readme));
  const inComments = countWords(
    symbols.flatMap(({ declaration }) => samplesIn(declaration?.comment ?? '')),
  );
  const settings = settingsTypes(symbols);
  // A name that the main module has too is a variant of that one.
  const firstByName = new Map(symbols.toReversed().map((symbol) => [symbol.name, symbol]));
  // In a package with no Angular classes, plain functions and classes are the main API.
  const isPlain = !symbols.some(({ kind, selector }) => selector ?? kind === 'service');

  const scored = symbols.map((symbol) => {
    const { name, kind, declaration } = symbol;
    const comment = declaration?.comment ?? '';
    const inputs = declaration && symbol.selector ? bindingsOf(declaration, 'inputs').length : 0;
    const isCallable = kind === 'function' || kind === 'class' || kind === 'export';
    const isOffered = comment !== '' || name.endsWith('Service');
    const signs = [
      BY_KIND[kind],
      /^provide[A-Z]/.test(name) ? 25 : FOR_APPS.test(name) ? 10 : 0,
      kind !== 'type' && kind !== 'module' && isMainOfModule(symbol) ? 25 : 0,
      symbol.isDefault && kind !== 'type' ? 15 : 0,
      Math.min(40, 20 * Math.log2(1 + mentionsOf(symbol, inReadme))),
      Math.min(25, 10 * Math.log2(1 + (inComments.get(name) ?? 0))),
      kind === 'type' && settings.has(name) ? 30 : 0,
      // A component with many inputs is one that an app has to look up.
      3 * Math.log2(1 + inputs),
      comment === '' ? 0 : 5,
      isPlain && isCallable ? 15 : 0,
      kind === 'service' && !isOffered ? -15 : 0,
      isDeprecated(comment) || (kind === 'class' && /^Base|Base$/.test(name)) ? -30 : 0,
      symbol.selector || firstByName.get(name) === symbol ? 0 : -30,
    ];
    return { symbol, score: signs.reduce((sum, sign) => sum + sign) };
  });
  const sorted = scored.sort((a, b) => b.score - a.score);
  const scoring = (isMain: boolean): ApiSymbol[] =>
    sorted.filter(({ score }) => score >= 20 === isMain).map(({ symbol }) => symbol);
  return { main: scoring(true), other: scoring(false) };
}
