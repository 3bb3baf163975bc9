import { Parser } from 'htmlparser2';
import type { StepOf } from '../../recipes/schema.js';

/** Removes each <link> whose URL starts with one of the prefixes, and changes nothing else. */
export function removeLinks(html: string, urlPrefixes: readonly string[]): string {
  const ranges: { start: number; end: number }[] = [];
  const parser: Parser = new Parser({
    onopentag: (name, { href }) => {
      if (name !== 'link' || !urlPrefixes.some((prefix) => href?.startsWith(prefix))) return;
      ranges.push({ start: parser.startIndex, end: parser.endIndex + 1 });
    },
  });
  parser.end(html);

  return ranges.reduceRight((text, { start, end }) => {
    const [before, after] = [text.slice(0, start), text.slice(end)];
    const restOfLine = /^[ \t]*\r?\n/.exec(after)?.[0];
    const hasOwnLine = restOfLine !== undefined && /(^|\n)[ \t]*$/.test(before);
    return hasOwnLine
      ? before.replace(/[ \t]*$/, '') + after.slice(restOfLine.length)
      : before + after;
  }, html);
}

/** An attribute that the element has is the user's choice, so it is kept. */
export function addPageAttributes(
  html: string,
  { tag, attributes }: StepOf<'page-attributes'>,
): string {
  const present = new Map<string, { value: string; end: number; isQuoted: boolean }>();
  let [current, tagEnd] = ['', -1];
  const parser: Parser = new Parser({
    onopentagname: (name) => (current = tagEnd < 0 ? name : ''),
    onattribute: (name, value, quote) => {
      if (current === tag)
        present.set(name, { value, end: parser.endIndex, isQuoted: Boolean(quote) });
    },
    onopentag: () => {
      if (current === tag) tagEnd = parser.endIndex;
    },
  });
  parser.end(html);
  if (tagEnd < 0) return html;

  const added = Object.entries(attributes)
    .filter(([name]) => !present.has(name))
    .map(([name, value]) => ` ${name}="${value}"`);
  const text = html.slice(0, tagEnd) + added.join('') + html.slice(tagEnd);
  const [classes, wanted] = [present.get('class'), attributes.class];
  if (!wanted || !classes?.isQuoted || classes.value.split(' ').includes(wanted)) return text;
  return `${text.slice(0, classes.end - 1)} ${wanted}${text.slice(classes.end - 1)}`;
}
