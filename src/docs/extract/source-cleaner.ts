import * as components from './components.js';
import { absolute, asDestination } from './links.js';
import { codeSpan, image, label, noteHeading } from './markdown.js';
import { Layout } from './source-layout.js';
import * as syntax from './source-syntax.js';
import { decodeEntities, literalOf, matchAt, readTag, type SourceTag } from './source-tags.js';

// Each broken tag may cost a long lookahead.
const MAX_BROKEN_TAGS = 2000;

/** Each `read` method writes what starts at an index, and gives the index after it. */
export class Cleaner {
  readonly layout: Layout = new Layout();
  readonly links: string[] = [];
  missingIncludes: number = 0;
  private brokenTags: number = 0;
  private neverFound: Set<string> = new Set();

  constructor(
    private readonly base: URL,
    private readonly closedTags: Set<string>,
  ) {}

  prose(text: string): void {
    const outer = this.neverFound;
    this.neverFound = new Set();
    let index = 0;
    for (let next; (next = matchAt(syntax.MARKUP, text, index));) {
      this.layout.write(text.slice(index, next.index));
      const [mark] = next;
      const end = next.index + mark.length;
      index =
        this.read(mark, text, next.index) ?? this.put(syntax.asText(mark, text.charAt(end)), end);
    }
    this.layout.write(text.slice(index));
    this.neverFound = outer;
  }

  private put(text: string, end: number): number {
    this.layout.write(text);
    return end;
  }

  /** Text that the source held as an entity or a string, and that must stay in its table cell. */
  private putLiteral(text: string, end: number): number {
    return this.put(this.layout.isInTableRow ? text.replace(/\\?\|/g, '\\|') : text, end);
  }

  private destination(href: string, isPage: boolean = true): string | undefined {
    const url = absolute(decodeEntities(href.replace(/^<(.*)>$/, '$1')), this.base);
    if (url && isPage && !/^#(?!!?\/)/.test(href)) this.links.push(url);
    return url && asDestination(url);
  }

  private after(closing: string, text: string, index: number): number | undefined {
    const found = this.neverFound.has(closing) ? -1 : text.indexOf(closing, index);
    if (found < 0) this.neverFound.add(closing);
    return found < 0 ? undefined : found + closing.length;
  }

  private read(mark: string, text: string, index: number): number | undefined {
    const at = (pattern: RegExp): string | undefined => matchAt(pattern, text, index)?.[0];
    if (mark.startsWith('\\')) return undefined;
    if (mark.endsWith('[') || mark === '](') return this.readLink(text, index);
    if (mark.endsWith(':::')) return this.readDirective(text, index);
    if (text.startsWith('<!--', index)) return this.after('-->', text, index);
    if (text.startsWith('{/*', index)) return this.after('*/}', text, index);
    if (mark.trim() === '') {
      const code = this.layout.isAtTopLevel ? at(syntax.INDENTED_CODE) : undefined;
      if (code) this.layout.verbatim(code);
      return code ? index + code.length : undefined;
    }
    const kept = at(syntax.CODE_SPAN) ?? at(syntax.BARE_URL);
    if (kept && !mark.startsWith('`')) this.destination(kept);
    if (kept) return this.put(kept, index + kept.length);
    const literal = at(syntax.STRING_EXPRESSION);
    if (literal) return this.putLiteral(literalOf(literal) ?? '', index + literal.length);
    if (!/^(<\/?\$?[a-z]|\{%)/i.test(text.slice(index, index + 4))) return undefined;
    const tag = this.brokenTags < MAX_BROKEN_TAGS ? readTag(text, index) : undefined;
    if (!tag) this.brokenTags += 1;
    return tag && this.readElement(tag, text, mark === '{%');
  }

  private readLink(text: string, index: number): number | undefined {
    const [definition, name, target = ''] = matchAt(syntax.DEFINITION, text, index) ?? [];
    if (definition && !this.layout.isMidLine) {
      if (name === '[//]:') return index + (matchAt(/.*/y, text, index)?.[0].length ?? 0);
      const destination = this.destination(target);
      return this.put(destination ? `${name} ${destination}` : '', index + definition.length);
    }
    const [end, bare = ''] = matchAt(syntax.LINK_END, text, index) ?? [];
    if (end) {
      const destination = this.destination(bare);
      return this.put(destination ? `](${destination})` : ']', index + end.length);
    }
    const [link, bang, words = '', href = ''] = matchAt(syntax.LINK, text, index) ?? [];
    if (!link) return undefined;
    // A link with no words is a heading's anchor.
    if (/^[\s*\u200b]*$/.test(words)) return index + link.length;
    const destination = this.destination(href, !bang);
    if (destination) this.layout.write(`${bang}[`);
    this.prose(words);
    return this.put(destination ? `](${destination})` : '', index + link.length);
  }

  private readDirective(text: string, index: number): number {
    const [line = '', kind, rest = ''] = matchAt(syntax.DIRECTIVE, text, index) ?? [];
    const title = rest.trim().replace(/^\[(.*)\]$|^\{title="(.*)"\}$/, '$1$2');
    const isNote = kind !== 'code-group';
    this.layout.write(line.slice(0, line.indexOf(':')));
    if (kind) this.layout.open(':::', isNote ? label(noteHeading(kind, title)) : undefined, isNote);
    else this.layout.close(':::');
    return index + line.length;
  }

  private readElement(tag: SourceTag, text: string, isTemplate: boolean): number | undefined {
    const { name, attributes, isClosing, end } = tag;
    const isPaired = this.closedTags.has(name) && !tag.isSelfClosing;
    if (!isPaired && !isTemplate && !components.standsAlone(tag)) return undefined;

    if (/^(img|Image)$/.test(name) && !isClosing) {
      const source = attributes.get('src');
      const destination = source ? this.destination(source, false) : undefined;
      return this.putLiteral(image(attributes.get('alt') ?? '', destination), end);
    }
    const isSpan = !isTemplate && /^(code|kbd)$/.test(name);
    const opens = isPaired && !isClosing;
    const isRaw =
      opens && (isSpan || components.HOLDS_CODE.test(name) || components.HOLDS_NO_TEXT.test(name));
    const bodyEnd = isRaw ? this.after(`</${name}>`, text, end) : undefined;
    const body = bodyEnd ? text.slice(end, bodyEnd - name.length - 3) : '';
    if (bodyEnd && components.HOLDS_NO_TEXT.test(name)) return bodyEnd;
    if (bodyEnd && isSpan)
      return this.putLiteral(codeSpan(decodeEntities(body).replace(/\s+/g, ' ') || ' '), bodyEnd);
    const code = components.codeIn(tag, body);
    if (code) this.layout.block(code);
    else if (components.isInclude(tag)) this.missingIncludes += 1;
    if (code ?? bodyEnd) return bodyEnd ?? end;

    const href = attributes.get('href') ?? attributes.get('url');
    const destination = href === undefined ? undefined : this.destination(href);
    const wrapEnd =
      opens && components.WRAPS_TEXT.test(name) ? this.after(`</${name}>`, text, end) : undefined;
    if (wrapEnd) {
      const words = text.slice(end, wrapEnd - name.length - 3).trim();
      const emphasis = /^(b|strong)$/.test(name) ? '**' : /^(i|em)$/.test(name) ? '*' : '';
      const isText = words !== '' && !/^<img[^<]*$|<pre|\n\n/.test(words);
      if (isText) this.layout.write(destination ? '[' : emphasis);
      this.prose(words);
      return this.put(isText ? (destination ? `](${destination})` : emphasis) : '', wrapEnd);
    }
    const mark = components.markOf(tag, this.layout.isMidLine);
    if (mark !== undefined) return this.put(mark, end);
    const note = components.noteOf(tag);
    const caption = components.captionOf(tag);
    const heading = note ?? (caption && destination ? `[${caption}](${destination})` : caption);
    if (isClosing) this.layout.close(name);
    else if (isPaired) this.layout.open(name, heading, note !== undefined);
    else if (heading) this.layout.block(heading);
    return end;
  }
}
