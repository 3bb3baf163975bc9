import { nodesIn, rangeOf, tryParse } from './source.js';

/** What a piece of a file may be: statements, or items of a list, an object or a class. */
const SURROUNDINGS: [open: string, close: string][] = [
  ['', ''],
  ['[', '\n]'],
  ['({', '\n})'],
  ['class A {', '\n}'],
];

/**
 * The end of each regular expression and template by its start, in a script or a piece of one.
 * Undefined where it does not parse.
 */
export function scriptLiterals(text: string): Map<number, number> | undefined {
  for (const [open, close] of SURROUNDINGS) {
    const source = tryParse('', open + text + close);
    if (!source) continue;
    const literals = nodesIn(source.program)
      .filter(({ type }) => type === 'RegExpLiteral' || type === 'TemplateLiteral')
      .map(rangeOf);
    return new Map(literals.map(({ start, end }) => [start - open.length, end - open.length]));
  }
  return undefined;
}
