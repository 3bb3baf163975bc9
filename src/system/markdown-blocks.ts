// Parses third-party Markdown with a bounded stack, and in time that depends only on its length.
import { Lexer, type Token, type TokensList } from 'marked';

export const MAX_MARKDOWN_LENGTH = 500_000;
const MAX_LINE_LENGTH = 4000;

/** Only the outermost blocks are used, so what lies inside a list or a quote stays unparsed. */
class ShallowLexer extends Lexer {
  private isInside: boolean = false;

  override blockTokens(source: string, tokens?: Token[], isClipped?: boolean): Token[];
  override blockTokens(source: string, tokens?: TokensList, isClipped?: boolean): TokensList;
  override blockTokens(source: string, tokens: Token[] = [], isClipped?: boolean): Token[] {
    if (this.isInside) return tokens;
    this.isInside = true;
    try {
      return super.blockTokens(source, tokens, isClipped);
    } finally {
      this.isInside = false;
    }
  }
}

/** An embedded image holds no setup, and may be megabytes long. */
export function withoutEmbeddedData(markdown: string): string {
  return markdown.replace(/;base64,[\w+/=-]{200}[\w+/=-]*/g, ';base64,…');
}

/** Breaks at a space where there is one, which Markdown reads as the same text. */
function* wrapped(line: string): Generator<string> {
  let start = 0;
  while (line.length - start > MAX_LINE_LENGTH) {
    const part = line.slice(start, start + MAX_LINE_LENGTH);
    const length = part.lastIndexOf(' ') + 1;
    yield length > MAX_LINE_LENGTH / 2 ? part.slice(0, length - 1) : part;
    start += length > MAX_LINE_LENGTH / 2 ? length : MAX_LINE_LENGTH;
  }
  yield line.slice(start);
}

/** The outermost blocks of a page. */
export function markdownBlocks(markdown: string): Token[] {
  const text = withoutEmbeddedData(markdown).slice(0, MAX_MARKDOWN_LENGTH);
  const lines = text.split('\n').flatMap((line) => [...wrapped(line)]);
  return new ShallowLexer().blockTokens(lines.join('\n'));
}
