import { load } from 'cheerio/slim';

/** Cuts the matching <link> elements out of the text, and leaves every other byte. */
export function removeLinks(html: string, addresses: readonly string[]): string {
  const $ = load(html, { xml: { xmlMode: false, withStartIndices: true, withEndIndices: true } });
  const places = $('link[href]')
    .toArray()
    .filter(({ attribs }) => addresses.some((address) => attribs.href?.startsWith(address)))
    .map(({ startIndex, endIndex }) => ({
      start: startIndex as number,
      end: (endIndex as number) + 1,
    }));

  return places.reduceRight((text, { start, end }) => {
    const [before, after] = [text.slice(0, start), text.slice(end)];
    const restOfLine = /^[ \t]*\r?\n/.exec(after)?.[0];
    const hasOwnLine = restOfLine !== undefined && /(^|\n)[ \t]*$/.test(before);
    return hasOwnLine
      ? before.replace(/[ \t]*$/, '') + after.slice(restOfLine.length)
      : before + after;
  }, html);
}
