// Finds the parts of a text in which brackets and commas are plain characters: strings, comments
// and the like. Each language is read by its own library.
import { createRequire } from 'node:module';
import type * as Html from 'htmlparser2';
import { createScanner } from 'jsonc-parser';
import { nodesIn, rangeOf, tryParse, type Range } from './source.js';

/** A piece of a script may be statements, or items of a list, an object or a class. */
const SURROUNDINGS: [open: string, close: string][] = [
  ['', ''],
  ['[', '\n]'],
  ['({', '\n})'],
  ['class A {', '\n}'],
];
const SCRIPT_LITERALS = ['StringLiteral', 'DirectiveLiteral', 'RegExpLiteral', 'TemplateLiteral'];

// Records written before scripts were parsed depend on this pattern too, so it must not change.
const UNPARSED_LITERAL = new RegExp(
  [
    String.raw`/\*[\s\S]*?\*/|//.*`,
    String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\x60(?:\\[\s\S]|[^\x60\\])*\x60`,
    String.raw`/(?<=[(,=:!&|?]\s*/)(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n])+/`,
  ].join('|'),
  'g',
);

const load = createRequire(import.meta.url);

export function isCommentAt(text: string, offset: number): boolean {
  return text.startsWith('//', offset) || text.startsWith('/*', offset);
}

/** An estimate, for a script that no parser accepts. */
export function unparsedLiterals(text: string): Range[] {
  return [...text.matchAll(UNPARSED_LITERAL)].map(({ 0: match, index }) => ({
    start: index,
    end: index + match.length,
  }));
}

/** The comments, strings, templates and regular expressions of a script, or of a piece of one. */
export function scriptLiterals(text: string): Range[] {
  for (const [open, close] of SURROUNDINGS) {
    const source = tryParse('', open + text + close);
    if (!source) continue;
    const literals = nodesIn(source.program).filter(({ type }) => SCRIPT_LITERALS.includes(type));
    return [...literals, ...source.comments]
      .map(rangeOf)
      .map(({ start, end }) => ({ start: start - open.length, end: end - open.length }));
  }
  return unparsedLiterals(text);
}

/** The comments and strings of JSON. */
export function jsonLiterals(text: string): Range[] {
  const scanner = createScanner(text);
  const found: Range[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    if (text[start] === '"' || text[start] === '/') found.push({ start, end });
  }
  return found;
}

/**
 * The tags and comments of HTML or of a piece of it, as they are written. A parser would drop an
 * end tag that has no start tag, so this uses its tokenizer.
 */
export function markupTags(text: string): Range[] {
  const { Tokenizer } = load('htmlparser2') as typeof Html;
  const tags: Range[] = [];
  const skip = (): void => undefined;
  let offset = 0;
  let start = 0;
  const finish = (last: number): void => {
    tags.push({ start, end: text.indexOf('>', offset + last) + 1 || text.length });
    tokenizer.pause();
  };
  const tokenizer = new Tokenizer(
    { decodeEntities: false },
    {
      ontext: (_, end) => (start = offset + end),
      onopentagend: finish,
      onselfclosingtag: finish,
      onclosetag: (_, end) => finish(end),
      oncomment: (_, end) => finish(end),
      oncdata: (_, end) => finish(end),
      ondeclaration: (_, end) => finish(end),
      onprocessinginstruction: (_, end) => finish(end),
      onopentagname: skip,
      onattribname: skip,
      onattribdata: skip,
      onattribentity: skip,
      onattribend: skip,
      ontextentity: skip,
      onend: skip,
    },
  );
  // Stored records split the content of a <script> like any other text. Starting again after each
  // tag keeps the tokenizer from reading it as raw text.
  do {
    start = offset = tags.at(-1)?.end ?? 0;
    tokenizer.reset();
    tokenizer.write(text.slice(offset));
  } while (!tokenizer.running);
  return tags;
}
