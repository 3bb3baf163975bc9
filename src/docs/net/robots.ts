import robotsParser from 'robots-parser';

const AGENT = 'fam-integrate';

export interface Robots {
  allows: (url: URL) => boolean;
  delayMs: number;
  sitemaps: string[];
}

interface Parsed {
  isAllowed: (url: string, agent: string) => boolean | undefined;
  getCrawlDelay: (agent: string) => number | undefined;
  getSitemaps: () => string[];
}

// The package's type declarations do not describe what an ES module gets.
const parse = robotsParser as unknown as (url: string, text: string) => Parsed;

/** RFC 9309 compares octets, so those beyond ASCII are written as a parsed URL has them. */
function asAscii(body: Buffer): string {
  return body
    .toString('latin1')
    .replace(/^\xef(?:\xbb\xbf?)?/, '')
    .replace(/[\x80-\xff]/g, (octet) => `%${octet.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function parseRobots(origin: string, body: Buffer, agent: string = AGENT): Robots {
  const parsed = parse(`${origin}/robots.txt`, asAscii(body));
  return {
    allows: ({ pathname, search }) => parsed.isAllowed(origin + pathname + search, agent) !== false,
    delayMs: (parsed.getCrawlDelay(agent) ?? 0) * 1000,
    sitemaps: parsed.getSitemaps(),
  };
}

export interface Directives {
  noindex: boolean;
  nofollow: boolean;
}

const TAKES_VALUE = /^(unavailable_after|max-[\w-]+)$/;

/** Reads the X-Robots-Tag and meta directives that address all crawlers, or ours by name. */
export function directivesOf(
  header: string | null,
  metas: readonly { name: string; content: string }[],
): Directives {
  const said = metas
    .filter(({ name }) => name === 'robots' || name === AGENT)
    .flatMap(({ content }) => content.toLowerCase().split(/[\s,]+/));
  let agent = AGENT;
  for (const part of (header ?? '').toLowerCase().split(',')) {
    const [, name, rest = part] = /^\s*([\w-]+)\s*:(.*)/.exec(part) ?? [];
    if (name !== undefined && !TAKES_VALUE.test(name) && !/^\d/.test(name)) agent = name;
    if (agent === AGENT) said.push(...rest.trim().split(/\s+/));
  }
  const says = (word: string): boolean => said.includes(word) || said.includes('none');
  return { noindex: says('noindex'), nofollow: says('nofollow') };
}
