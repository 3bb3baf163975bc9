import { Parser } from 'htmlparser2';

/** Cuts the matching <link> elements out of the text, and leaves every other byte. */
export function removeLinks(html: string, addresses: readonly string[]): string {
  const places: { start: number; end: number }[] = [];
  const parser: Parser = new Parser({
    onopentag: (name, { href }) => {
      if (name !== 'link' || !addresses.some((address) => href?.startsWith(address))) return;
      places.push({ start: parser.startIndex, end: parser.endIndex + 1 });
    },
  });
  parser.end(html);

  return places.reduceRight((text, { start, end }) => {
    const [before, after] = [text.slice(0, start), text.slice(end)];
    const restOfLine = /^[ \t]*\r?\n/.exec(after)?.[0];
    const hasOwnLine = restOfLine !== undefined && /(^|\n)[ \t]*$/.test(before);
    return hasOwnLine
      ? before.replace(/[ \t]*$/, '') + after.slice(restOfLine.length)
      : before + after;
  }, html);
}
