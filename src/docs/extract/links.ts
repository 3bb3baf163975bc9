/** Resolves an HTTP URL, and drops credentials so that they cannot reach a committed reference. */
export function absolute(href: string | undefined, base: URL): string | undefined {
  if (href === undefined || !URL.canParse(href, base.href)) return undefined;
  const url = new URL(href, base);
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return undefined;
  url.username = url.password = '';
  return url.href;
}

/** Removes duplicate pages. A fragment counts as a page only if it is a hash route. */
export function distinctPages(urls: readonly (string | undefined)[]): string[] {
  const pages = urls.flatMap((href) => href?.replace(/^([^#]*)#(?!!?\/).*/, '$1') ?? []);
  return [...new Set(pages)];
}

/** Escapes the characters that would end a Markdown link early. */
export function asDestination(href: string): string {
  return href.replace(/[()`\\|]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}
