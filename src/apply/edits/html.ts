import { Parser } from 'htmlparser2';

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
