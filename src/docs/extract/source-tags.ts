/** A tag in Markdown: HTML, JSX, or a template tag such as {% hint %}. */
export interface SourceTag {
  name: string;
  attributes: Map<string, string>;
  isClosing: boolean;
  isSelfClosing: boolean;
  end: number;
}

const MAX_TAG_CHARACTERS = 20_000;
const START = /<(\/?)(\$?[a-z][\w.-]*)(?=[\s/>])|\{%-? *(end|\/)?([\w-]+)/iy;
const ATTRIBUTE = /\s*([^\s=<>{}"'`/%]+)(?:=("[^"]*"|'[^']*'|(?=\{)|[^\s<>]+))?/y;
const END = /\s*(\/?) ?(?:>|-?%\})/y;
const IN_EXPRESSION = /`(?:\\[^]|[^`\\])*`?|"[^"\n]*"|'[^'\n]*'|[{}]/g;
const ENTITIES = new Map(
  Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'", nbsp: ' ' }),
);

export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

export function decodeEntities(text: string): string {
  return text.replace(
    /&(?:#(\d{1,5}|x[\da-f]{1,4})|(\w+));/gi,
    (all, code?: string, name?: string) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(name ?? '') ?? all),
  );
}

/** The string that a JSX expression is, if it is one. */
export function literalOf(expression: string): string | undefined {
  const [, , literal] = /^\{\s*(["'`])([^]*)\1\s*\}$/.exec(expression) ?? [];
  return literal?.replace(/\\([`$\\"'n])/g, (_, mark: string) => (mark === 'n' ? '\n' : mark));
}

function expressionAt(text: string, start: number): string | undefined {
  let depth = 0;
  for (const { 0: token, index } of text.slice(start).matchAll(IN_EXPRESSION)) {
    if (token === '{') depth += 1;
    if (token === '}' && --depth === 0) return text.slice(start, start + index + 1);
  }
  return undefined;
}

export function readTag(source: string, start: number): SourceTag | undefined {
  const text = source.slice(start, start + MAX_TAG_CHARACTERS);
  const opening = matchAt(START, text, 0);
  if (!opening) return undefined;
  const attributes = new Map<string, string>();
  let index = opening[0].length;
  for (;;) {
    const end = matchAt(END, text, index);
    if (end) {
      return {
        name: opening[2] ?? opening[4] ?? '',
        attributes,
        isClosing: Boolean(opening[1] ?? opening[3]),
        isSelfClosing: end[1] === '/',
        end: start + index + end[0].length,
      };
    }
    const [all, name, value] = matchAt(ATTRIBUTE, text, index) ?? [];
    if (all === undefined || name === undefined) return undefined;
    index += all.length;
    const expression = value === '' ? expressionAt(text, index) : '';
    if (expression === undefined) return undefined;
    index += expression.length;
    const written = decodeEntities(value?.replace(/^(["'])([^]*)\1$/, '$2') ?? '');
    if (value !== undefined) attributes.set(name, literalOf(expression) ?? written);
  }
}
