/** Normalizes a URL, so that all spellings of one page give the same key. */
export function keyOf(url: URL): string {
  const query = [...url.searchParams].filter(([name]) => !/^(utm_|ref$|fbclid$|gclid$)/.test(name));
  const path = url.pathname.replace(/(\/index)?(\.html?|\.md)?\/?$/, '');
  return `${url.host.replace(/^www\./, '')}${path}?${new URLSearchParams(query).toString()}${url.hash}`;
}
