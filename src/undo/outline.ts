// Reads a file as nested lists of items, so that a removal finds an item in any formatting.
import {
  isCommentAt,
  jsonLiterals,
  markupTags,
  scriptLiterals,
  unparsedLiterals,
} from '../code/literals.js';
import type { Range } from '../code/source.js';
import { styleLiterals } from '../code/stylesheet.js';

/** `unparsed-code` reads a script without a parser, as early change records did. */
export type Syntax = 'code' | 'unparsed-code' | 'json' | 'style' | 'markup' | 'lines';

/** A statement, rule, property, argument, tag or line. */
export interface Item {
  start: number;
  end: number;
  /** The offset of the comma after it. */
  comma?: number;
  isComment: boolean;
  /** Its text, normalized so that formatting does not matter. */
  key: string;
  /** The key without what is inside its brackets. */
  head: string;
  groups: Group[];
}

/** The whole file, or the inside of a pair of brackets. */
export interface Group {
  start: number;
  end: number;
  items: Item[];
}

const WORD = /[\w$]+|\S/g;
/** What each language's own reader keeps in one piece, and how the text between is split. */
const READERS: Record<Syntax, [literalsIn: (text: string) => Range[], rest: RegExp]> = {
  code: [scriptLiterals, WORD],
  'unparsed-code': [unparsedLiterals, WORD],
  json: [jsonLiterals, WORD],
  style: [styleLiterals, WORD],
  markup: [markupTags, /\S(?:[^<]*[^<\s])?/g],
  lines: [() => [], /\S(?:.*\S)?/g],
};
const EXTENSIONS: [Syntax, string[]][] = [
  ['code', ['js', 'jsx', 'mjs', 'cjs', 'ts', 'tsx', 'mts', 'cts']],
  ['json', ['json', 'jsonc', 'webmanifest']],
  ['style', ['css', 'scss', 'less']],
  ['markup', ['html', 'htm', 'svg', 'xml']],
];
const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);
// Brackets that are nested deeper are read as plain text.
const MAX_NESTING = 200;
// A line that starts with one of these continues the statement above it.
const CONTINUATIONS = new Set('as from else catch finally satisfies extends implements'.split(' '));

export function syntaxOf(file: string): Syntax {
  return EXTENSIONS.find(([, all]) => all.some((own) => file.endsWith(`.${own}`)))?.[0] ?? 'lines';
}

function normalized(token: string): string {
  return token.replace(/\s+/g, '').replaceAll("'", '"').replace(/\/>$/, '>');
}

function newItem(start: number, token: string, isComment: boolean): Item {
  return {
    start,
    end: start + token.length,
    isComment,
    key: normalized(token),
    head: normalized(token),
    groups: [],
  };
}

function* tokensOf(text: string, syntax: Syntax): Generator<[token: string, at: number]> {
  const [literalsIn, rest] = READERS[syntax];
  const literals = literalsIn(text).sort((a, b) => a.start - b.start);
  let at = 0;
  for (const { start, end } of [...literals, { start: text.length, end: text.length }]) {
    // A literal inside a template is part of that template.
    if (start < at) continue;
    for (const { 0: token, index } of text.slice(at, start).matchAll(rest))
      yield [token, at + index];
    if (end > start) yield [text.slice(start, end), start];
    at = end;
  }
}

class OutlineReader {
  private readonly tokens: Iterator<[string, number], undefined>;
  private depth: number = 0;

  constructor(
    private readonly text: string,
    private readonly syntax: Syntax,
  ) {
    this.tokens = tokensOf(text, syntax);
  }

  /** Without a semicolon, a line break ends a statement, and a closing brace ends a rule. */
  private startsItem(item: Item, token: string, at: number): boolean {
    const last = this.text[item.end - 1] as string;
    if (this.syntax === 'style') return last === '}' && !item.head.endsWith('#{}');
    const isNewLine = this.text.slice(item.end, at).includes('\n');
    return (
      isNewLine && /[\w$'"`)\]}]/.test(last) && /^[\w$@]/.test(token) && !CONTINUATIONS.has(token)
    );
  }

  private hasCommaAt(offset: number): boolean {
    return this.text
      .slice(offset, offset + 80)
      .trimStart()
      .startsWith(',');
  }

  group(start: number, closer?: string): Group {
    const items: Item[] = [];
    const isFlat = this.syntax === 'markup' || this.syntax === 'lines';
    let open: Item | undefined;
    for (let next = this.tokens.next(); !next.done; next = this.tokens.next()) {
      const [token, at] = next.value;
      const isComment = !isFlat && isCommentAt(token, 0);
      if (token === closer) return { start, end: at, items };
      if (isFlat || isComment) {
        if (!open || (isComment && this.startsItem(open, 'word', at))) {
          items.push(newItem(at, token, isComment));
          if (!isFlat && !this.hasCommaAt(at + token.length)) open = undefined;
        }
      } else if (open && token === ';') {
        open.end = at + 1;
        open = undefined;
      } else if (open && token === ',' && (this.syntax !== 'style' || closer === ')')) {
        open.comma = at;
        open = undefined;
      } else {
        if (!open || this.startsItem(open, token, at)) items.push((open = newItem(at, '', false)));
        this.extend(open, token, at);
      }
    }
    return { start, end: this.text.length, items };
  }

  private extend(item: Item, token: string, at: number): void {
    const closer = this.depth < MAX_NESTING ? CLOSERS.get(token) : undefined;
    this.depth++;
    const inner = closer === undefined ? undefined : this.group(at + 1, closer);
    this.depth--;
    item.head += normalized(token) + (closer ?? '');
    item.key += normalized(token) + (inner ? keyOf(inner) + closer : '');
    item.end = inner ? Math.min(inner.end + 1, this.text.length) : at + token.length;
    if (inner) item.groups.push(inner);
  }
}

export function keyOf({ items }: Group): string {
  return items.map(({ key }) => key).join(',');
}

export function outline(text: string, syntax: Syntax): Group {
  return new OutlineReader(text, syntax).group(0);
}

/** The groups one level down, each under a name that does not depend on its content. */
export function namedGroups({ items }: Group): Map<string, Group> {
  const named = new Map<string, Group>();
  const seen = new Map<string, number>();
  for (const { head, groups } of items) {
    for (const group of groups) {
      const count = seen.get(head) ?? 0;
      seen.set(head, count + 1);
      named.set(count === 0 ? head : `${head}#${count}`, group);
    }
  }
  return named;
}
