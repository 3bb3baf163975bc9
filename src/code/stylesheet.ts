// Reads CSS, Sass and Less. PostCSS's parser takes only CSS, but its tokenizer serves all three.
import { createRequire } from 'node:module';
import { parse as parseSelectors, SelectorType, type Selector } from 'css-what';
import type { Range } from './source.js';

export interface StyleToken extends Range {
  /** `word`, `at-word`, `string`, `url`, `brackets`, `comment`, `space`, or a punctuation mark. */
  type: string;
  text: string;
}

/** An at-rule at any depth. */
export interface AtRule {
  /** In lower case, without the @. */
  name: string;
  params: string;
  /** The strings and URLs outside its options, without their quotes. */
  paths: string[];
  /** The declarations at the start of its block, without the quotes of their strings. */
  settings: Map<string, string>;
  start: number;
}

/** A declaration, a list of selectors, or an at-rule up to its block. */
interface Statement {
  tokens: StyleToken[];
  /** `;`, `{` or `}`. In the indented syntax, any line may open a block. */
  end: string;
}

type Tokenize = (
  input: { css: string },
  options: { ignoreErrors: true },
) => { nextToken: () => [type: string, text: string] | undefined };

const IMPORTING_RULES = ['import', 'use', 'forward', 'plugin', 'reference'];

const load = createRequire(import.meta.url);

function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end - Number(text[end - 1] === '\r');
}

function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

/** In the indented syntax, a comment that starts a line takes every line that is indented below it. */
function indentedCommentEnd(text: string, start: number): number | undefined {
  let lineStart = start;
  while (text[lineStart - 1] === ' ' || text[lineStart - 1] === '\t') lineStart--;
  if (lineStart > 0 && text[lineStart - 1] !== '\n') return undefined;
  let end = lineEnd(text, start);
  for (let at = text.indexOf('\n', start) + 1; at > 0; at = text.indexOf('\n', at) + 1) {
    const line = text.slice(at, lineEnd(text, at));
    if (line.trim() === '') continue;
    if (indentOf(line) <= start - lineStart) break;
    end = at + line.length;
  }
  return end;
}

function isIndented(file: string): boolean {
  return file.toLowerCase().endsWith('.sass');
}

/** Every character of the text is in one token. */
export function styleTokens(file: string, text: string): StyleToken[] {
  const tokenize = load('postcss/lib/tokenize') as Tokenize;
  const tokens: StyleToken[] = [];
  let at = 0;
  const add = (type: string, end: number): void => {
    if (end > at) tokens.push({ type, text: text.slice(at, end), start: at, end });
    at = end;
  };
  while (at < text.length) {
    const { nextToken } = tokenize({ css: text.slice(at) }, { ignoreErrors: true });
    for (;;) {
      // Such a comment need not be closed, and the tokenizer would search the whole text for its end.
      const opensComment = isIndented(file) && text.startsWith('/*', at);
      const commentEnd = opensComment ? indentedCommentEnd(text, at) : undefined;
      if (commentEnd !== undefined) add('comment', commentEnd);
      const token = commentEnd === undefined ? nextToken() : undefined;
      if (!token) break;
      const [type, { length }] = token;
      // The tokenizer knows no line comment, so it starts again after each one.
      const slashes = type === 'word' ? text.slice(at, at + length + 1).indexOf('//') : -1;
      if (slashes >= 0) {
        add(type, at + slashes);
        const blockEnd = isIndented(file) ? indentedCommentEnd(text, at) : undefined;
        add('comment', blockEnd ?? lineEnd(text, at));
        break;
      }
      const isUrl = type === 'brackets' && tokens.at(-1)?.text.toLowerCase().endsWith('url');
      add(isUrl ? 'url' : type, at + length);
    }
  }
  return tokens;
}

/** The comments, strings and unquoted URLs of a stylesheet. */
export function styleLiterals(text: string): Range[] {
  return styleTokens('', text).flatMap(({ type, start, end }) => {
    if (type === 'url') return { start: start - 'url'.length, end };
    return type === 'string' || type === 'comment' ? { start, end } : [];
  });
}

function statementsIn(file: string, text: string): Statement[] {
  const statements: Statement[] = [];
  let tokens: StyleToken[] = [];
  let interpolations = 0;
  for (const token of styleTokens(file, text)) {
    const { type } = token;
    if (type === 'comment' || (type === 'space' && tokens.length === 0)) continue;
    const endsLine = type === 'space' && isIndented(file) && token.text.includes('\n');
    if (type === '{' && ['#', '@'].includes(text[token.start - 1] ?? '')) {
      interpolations++;
    } else if (type === '}' && interpolations > 0) {
      interpolations--;
    } else if (endsLine || [';', '{', '}'].includes(type)) {
      statements.push({ tokens, end: endsLine ? '{' : type });
      tokens = [];
      continue;
    }
    tokens.push(token);
  }
  return [...statements, { tokens, end: '}' }];
}

function joined(tokens: readonly StyleToken[]): string {
  return tokens.map(({ text }) => text).join('');
}

function unquoted({ type, text }: StyleToken): string {
  return type === 'string' || type === 'url' ? text.slice(1, -1).trim() : text;
}

function settingsFrom(statements: readonly Statement[], first: number): Map<string, string> {
  const settings = new Map<string, string>();
  for (let at = first; statements[at - 1]?.end !== '}'; at++) {
    const { tokens = [], end = '{' } = statements[at] ?? {};
    if (end === '{') break;
    const [name = '', ...value] = tokens.map(unquoted).join('').split(':');
    if (value.length > 0) settings.set(name.trim(), value.join(':').trim());
  }
  return settings;
}

export function atRulesIn(file: string, text: string): AtRule[] {
  return statementsIn(file, text).flatMap(({ tokens: [first, ...rest], end }, at, all) => {
    if (first?.type !== 'at-word') return [];
    // A string in `with (...)` or `source(...)` names no module, unlike that in `url(...)`.
    const options = rest.findIndex(
      ({ type }, index) => type === '(' && rest[index - 1]?.text.toLowerCase() !== 'url',
    );
    const paths = (options < 0 ? rest : rest.slice(0, options))
      .filter(({ type }) => type === 'string' || type === 'url')
      .map(unquoted);
    const name = first.text.slice(1).toLowerCase();
    const settings = end === '{' ? settingsFrom(all, at + 1) : new Map<string, string>();
    return { name, params: joined(rest).trim(), paths, settings, start: first.start };
  });
}

/** The namespace of a Sass `@use` rule: its alias, or else the name of its file. */
export function namespaceOf({ params, paths: [path = ''] }: AtRule): string {
  const [, keyword, alias] = styleTokens('', params).filter(({ type }) => type !== 'space');
  if (keyword?.text === 'as' && alias) return alias.text;
  const file = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf(':')) + 1);
  return file.slice(file.startsWith('_') ? 1 : 0).split('.')[0] as string;
}

/** The files and modules that a stylesheet loads. */
export function styleImports(file: string, text: string): { specifier: string; start: number }[] {
  return atRulesIn(file, text)
    .filter(({ name }) => IMPORTING_RULES.includes(name))
    .flatMap(({ paths, start }) =>
      // Webpack marks a package with a tilde.
      paths.map((path) => ({ specifier: path.startsWith('~') ? path.slice(1) : path, start })),
    );
}

function classesOf(selectors: readonly Selector[][]): string[] {
  return selectors.flat().flatMap((part) => {
    if (part.type === SelectorType.Attribute)
      return part.name === 'class' && part.ignoreCase === 'quirks' ? part.value : [];
    return part.type === SelectorType.Pseudo && Array.isArray(part.data)
      ? classesOf(part.data)
      : [];
  });
}

/** The classes in a stylesheet's selectors. A selector that only Sass can resolve is skipped. */
export function classesDefinedIn(file: string, text: string): Set<string> {
  const classes = statementsIn(file, text).flatMap(({ tokens, end }) => {
    const selector = joined(tokens);
    if (end !== '{' || tokens[0]?.type === 'at-word' || !selector.includes('.')) return [];
    try {
      return classesOf(parseSelectors(selector.replaceAll('&', 'parent')));
    } catch {
      return [];
    }
  });
  return new Set(classes);
}
