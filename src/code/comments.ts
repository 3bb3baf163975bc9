// A file as its compiler sees it, for patterns that must not match a comment.
import { createRequire } from 'node:module';
import type { Node } from '@babel/types';
import type * as Html from 'htmlparser2';
import { nodesIn, rangeOf, spliced, textOf, tryParse, type Source } from './source.js';
import { usedNames } from './usage.js';

interface Range {
  start: number;
  end: number;
}

// The tokens of CSS, Sass and Less in which `/*` and `//` start no comment, and then the comments.
const STYLE_TOKEN =
  /\\.|"(?:\\[\s\S]|[^"\\\n])*"|'(?:\\[\s\S]|[^'\\\n])*'|url\([^'")]*\)|(\/\*[\s\S]*?(?:\*\/|$)|\/\/.*)/gi;
// In the indented syntax, a comment that starts a line takes all that is indented below it.
const INDENTED_COMMENT = /^([ \t]*)\/[/*].*(?:(?:\r?\n[ \t]*)*\r?\n\1[ \t]+\S.*)*/gm;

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

function styleWithoutComments(text: string): string {
  return text.replace(STYLE_TOKEN, (token, comment?: string) => (comment ? spaces(token) : token));
}

function htmlWithoutComments(html: string): string {
  const { Parser } = load('htmlparser2') as typeof Html;
  const comments: Range[] = [];
  const parser: Html.Parser = new Parser({
    oncomment: () => comments.push({ start: parser.startIndex, end: parser.endIndex + 1 }),
  });
  parser.end(html);
  return blanked(html, comments);
}

/** The text of a script, stylesheet or page, with spaces in place of its comments. */
export function withoutComments(file: string, text: string): string {
  if (/\.html?$/i.test(file)) return htmlWithoutComments(text);
  if (/\.sass$/i.test(file)) return styleWithoutComments(text.replace(INDENTED_COMMENT, spaces));
  const source = /\.[cm]?[jt]s$/i.test(file) ? tryParse(file, text) : undefined;
  // Code that does not parse has the same comments and much the same strings as a stylesheet.
  return source ? blanked(text, source.comments.map(rangeOf)) : styleWithoutComments(text);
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

/** Whether a pattern matches what a script does: not a comment, an unused import or quoted prose. */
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
