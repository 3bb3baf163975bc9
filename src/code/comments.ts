// Blanks out comments, so that a search of a file's text finds only its code.
import { createRequire } from 'node:module';
import type { Node } from '@babel/types';
import type * as Html from 'htmlparser2';
import { isCommentAt, scriptLiterals } from './literals.js';
import { nodesIn, rangeOf, spliced, textOf, tryParse, type Range, type Source } from './source.js';
import { styleTokens } from './stylesheet.js';
import { usedNames } from './usage.js';

const load = createRequire(import.meta.url);

/** Offsets and line numbers stay as they are. */
function blanked(text: string, ranges: readonly Range[]): string {
  return spliced(
    text,
    ranges.map(({ start, end }) => ({ start, end, text: spaces(text.slice(start, end)) })),
  );
}

function spaces(text: string): string {
  return text.replace(/[^\r\n]/g, ' ');
}

function htmlComments(html: string): Range[] {
  const { Parser } = load('htmlparser2') as typeof Html;
  const comments: Range[] = [];
  const parser: Html.Parser = new Parser({
    oncomment: () => comments.push({ start: parser.startIndex, end: parser.endIndex + 1 }),
  });
  parser.end(html);
  return comments;
}

function commentsIn(file: string, text: string): Range[] {
  const extension = file.slice(file.lastIndexOf('.')).toLowerCase();
  if (['.html', '.htm'].includes(extension)) return htmlComments(text);
  if (['.css', '.scss', '.sass', '.less'].includes(extension))
    return styleTokens(file, text).filter(({ type }) => type === 'comment');
  return scriptLiterals(text).filter(({ start }) => isCommentAt(text, start));
}

/** The text of a script, stylesheet or page, with spaces in place of its comments. */
export function withoutComments(file: string, text: string): string {
  return blanked(text, commentsIn(file, text));
}

function unusedImports({ program }: Source): Node[] {
  const { values, types } = usedNames(program);
  return program.body.flatMap((node): Node[] => {
    if (node.type !== 'ImportDeclaration') return [];
    const unused = node.specifiers.filter(
      ({ local }) => !values.has(local.name) && !types.has(local.name),
    );
    return unused.length > 0 && unused.length === node.specifiers.length ? [node] : unused;
  });
}

/**
 * Whether a recipe's `unless` pattern matches a script outside its comments, unused imports and
 * quoted prose. Our own checks use `scriptUses`, which needs no pattern.
 */
export function codeMatches(file: string, text: string, pattern: RegExp): boolean {
  if (text.search(pattern) < 0) return false;
  const source = tryParse(file, text);
  if (!source) return withoutComments(file, text).search(pattern) >= 0;

  const code = blanked(
    blanked(text, source.comments.map(rangeOf)),
    unusedImports(source).map(rangeOf),
  );
  const prose = nodesIn(source.program)
    .filter((node) => node.type === 'StringLiteral' || node.type === 'TemplateElement')
    .filter((node) => /[\s(]/.test(textOf(source, node)))
    .map(rangeOf);
  return [...code.matchAll(new RegExp(pattern, `${pattern.flags.replace('g', '')}g`))].some(
    ({ 0: match, index }) =>
      !prose.some(({ start, end }) => start <= index && index + match.length <= end),
  );
}
