// A file as nested lists of items, whatever its formatting: what a removal finds its way by.
import { scriptLiterals } from '../code/literals.js';

/** `unparsed-code` is code as it is read where no parser takes it, and as early records read all. */
export type Syntax = 'code' | 'unparsed-code' | 'json' | 'style' | 'markup' | 'lines';

/** A statement, rule, property, argument, tag or line. */
export interface Item {
  start: number;
  end: number;
  /** Where the comma after it stands. */
  comma?: number;
  isComment: boolean;
  /** Its text without what a formatter changes. */
  key: string;
  /** The same without what is inside its brackets. */
  head: string;
  groups: Group[];
}

/** The whole file, or the inside of a pair of brackets. */
export interface Group {
  start: number;
  end: number;
  items: Item[];
}

const COMMENT = String.raw`/\*[\s\S]*?\*/|//.*`;
const STRING = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\x60(?:\\[\s\S]|[^\x60\\])*\x60`;
const REGEX = String.raw`(?<=[(,=:!&|?]\s*)/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n])+/`;
const WORD = String.raw`[\w$]+|\S`;
const TOKENS: Record<Syntax, string> = {
  code: [COMMENT, STRING, WORD].join('|'),
  'unparsed-code': [COMMENT, STRING, REGEX, WORD].join('|'),
  json: [COMMENT, STRING, WORD].join('|'),
  style: [String.raw`url\([^'")]*\)`, COMMENT, STRING, WORD].join('|'),
  markup: String.raw`<!--[\s\S]*?-->|<[a-zA-Z/!](?:"[^"]*"|'[^']*'|[^>"'])*>|<[a-zA-Z/!][^>]*>|\S(?:[^<]*[^<\s])?`,
  lines: String.raw`\S(?:.*\S)?`,
};
const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);
// Brackets past it are read as plain text.
const MAX_NESTING = 200;
const CONTINUES = /^(?:as|from|else|catch|finally|satisfies|extends|implements)$/;

export function syntaxOf(file: string): Syntax {
  if (/\.[cm]?[jt]sx?$/.test(file)) return 'code';
  if (/\.(jsonc?|webmanifest)$/.test(file)) return 'json';
  if (/\.(css|scss|less)$/.test(file)) return 'style';
  return /\.(html?|svg|xml)$/.test(file) ? 'markup' : 'lines';
}

function plain(token: string): string {
  return token.replace(/\s+/g, '').replaceAll("'", '"').replace(/\/>$/, '>');
}

function newItem(start: number, token: string, isComment: boolean): Item {
  return {
    start,
    end: start + token.length,
    isComment,
    key: plain(token),
    head: plain(token),
    groups: [],
  };
}

/** Only a parser can tell a regular expression from a division, or find where a template ends. */
function* tokensOf(text: string, syntax: Syntax): Generator<[token: string, at: number]> {
  const literals = syntax === 'code' ? scriptLiterals(text) : new Map<number, number>();
  const pattern = new RegExp(TOKENS[literals ? syntax : 'unparsed-code'], 'g');
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    pattern.lastIndex = literals?.get(match.index) ?? pattern.lastIndex;
    yield [text.slice(match.index, pattern.lastIndex), match.index];
  }
}

class Reader {
  private readonly tokens: Iterator<[string, number], undefined>;
  private depth: number = 0;

  constructor(
    private readonly text: string,
    private readonly syntax: Syntax,
  ) {
    this.tokens = tokensOf(text, syntax);
  }

  /** Without a semicolon, a line's end parts statements, and a closing brace parts rules. */
  private startsAnew(item: Item, token: string, at: number): boolean {
    const last = this.text[item.end - 1] as string;
    if (this.syntax === 'style') return last === '}' && !/#\{\}$/.test(item.head);
    const isNewLine = this.text.slice(item.end, at).includes('\n');
    return (
      isNewLine && /[\w$'"`)\]}]/.test(last) && /^[\w$@]/.test(token) && !CONTINUES.test(token)
    );
  }

  group(start: number, closer?: string): Group {
    const items: Item[] = [];
    const isFlat = this.syntax === 'markup' || this.syntax === 'lines';
    let open: Item | undefined;
    for (let next = this.tokens.next(); !next.done; next = this.tokens.next()) {
      const [token, at] = next.value;
      const isComment = !isFlat && /^\/[/*]/.test(token);
      if (token === closer) return { start, end: at, items };
      if (isFlat || isComment) {
        if (!open || (isComment && this.startsAnew(open, 'word', at))) {
          items.push(newItem(at, token, isComment));
          if (!isFlat && !/^\s*,/.test(this.text.slice(at + token.length, at + token.length + 80)))
            open = undefined;
        }
      } else if (open && token === ';') {
        open.end = at + 1;
        open = undefined;
      } else if (open && token === ',' && (this.syntax !== 'style' || closer === ')')) {
        open.comma = at;
        open = undefined;
      } else {
        if (!open || this.startsAnew(open, token, at)) items.push((open = newItem(at, '', false)));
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
    item.head += plain(token) + (closer ?? '');
    item.key += plain(token) + (inner ? keyOf(inner) + closer : '');
    item.end = inner ? Math.min(inner.end + 1, this.text.length) : at + token.length;
    if (inner) item.groups.push(inner);
  }
}

export function keyOf({ items }: Group): string {
  return items.map(({ key }) => key).join(',');
}

export function outline(text: string, syntax: Syntax): Group {
  return new Reader(text, syntax).group(0);
}

/** The groups one level down, each under a name that stays while their content changes. */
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
