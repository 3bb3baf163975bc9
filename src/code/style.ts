import { nodesIn, parseSource, rangeOf, spliced, type Source, type Splice } from './source.js';

/** A file's code style. Recipes are written with single quotes, two spaces and semicolons. */
export interface CodeStyle {
  quote: string;
  indent: string;
  hasSemicolons: boolean;
}

export function styleOf({ text, program }: Source): CodeStyle {
  const first = program.body.find((statement) => statement.type === 'ImportDeclaration');
  return {
    quote: first && text[rangeOf(first.source).start] === '"' ? '"' : "'",
    indent: /[{[(]\r?\n(\t| +)[^\s*]/.exec(text)?.[1] ?? '  ',
    hasSemicolons: !first || text[rangeOf(first).end - 1] === ';',
  };
}

export function restyled(code: string, { quote, indent, hasSemicolons }: CodeStyle): string {
  // Parentheses keep an object literal from being parsed as a block.
  const [open, close] = code.startsWith('{') ? ['(', ')'] : ['', ''];
  const { text, program } = parseSource('The code of the recipe', open + code + close);
  const splices = nodesIn(program).flatMap((node): Splice[] => {
    const { start, end } = rangeOf(node);
    if (node.type === 'StringLiteral' && !/['"]/.test(node.value)) {
      return [{ start, end, text: quote + text.slice(start + 1, end - 1) + quote }];
    }
    return [];
  });
  const ends = new Set(nodesIn(program).map((node) => rangeOf(node).end));
  const semicolons = [...ends]
    .filter((end) => !hasSemicolons && /^;(?!\s*[[(`])(\n|$)/.test(text.slice(end - 1)))
    .map((end) => ({ start: end - 1, end, text: '' }));
  const edited = spliced(text, [...splices, ...semicolons]);
  return edited
    .slice(open.length, edited.length - close.length)
    .replace(/^(?: {2})+/gm, (spaces) => indent.repeat(spaces.length / 2));
}
