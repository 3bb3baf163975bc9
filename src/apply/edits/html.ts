import { load } from 'cheerio';

/** Cuts the matching <link> elements out of the text, and leaves every other byte. */
export function removeLinks(html: string, addresses: readonly string[]): string {
  const $ = load(html, { sourceCodeLocationInfo: true });
  const places = $('link[href]')
    .toArray()
    .filter(({ attribs }) => addresses.some((address) => attribs.href?.startsWith(address)))
    .flatMap(({ sourceCodeLocation }) => sourceCodeLocation ?? []);

  return places.reduceRight((text, { startOffset, endOffset }) => {
    const [before, after] = [text.slice(0, startOffset), text.slice(endOffset)];
    const restOfLine = /^[ \t]*\r?\n/.exec(after)?.[0];
    const hasOwnLine = restOfLine !== undefined && /(^|\n)[ \t]*$/.test(before);
    return hasOwnLine
      ? before.replace(/[ \t]*$/, '') + after.slice(restOfLine.length)
      : before + after;
  }, html);
}
