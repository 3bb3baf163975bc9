/** An HTTP address without credentials, which would end up in a committed reference. */
export function absolute(href: string | undefined, base: URL): string | undefined {
  if (href === undefined || !URL.canParse(href, base.href)) return undefined;
  const url = new URL(href, base);
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return undefined;
  url.username = url.password = '';
  return url.href;
}

/** Each page once: a fragment names a page only where it is a hash route. */
export function distinctPages(addresses: readonly (string | undefined)[]): string[] {
  const pages = addresses.flatMap((address) => address?.replace(/^([^#]*)#(?!!?\/).*/, '$1') ?? []);
  return [...new Set(pages)];
}

/** An address that cannot end its Markdown link early. */
export function asDestination(address: string): string {
  return address.replace(
    /[()`\\|]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
