import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { IntegrateError, messageOf } from '../system/errors.js';
import { shorten } from '../system/text.js';

const MAX_URL_LENGTH = 2048;
const NAT64 = ['64:ff9b::/96', '64:ff9b:1::/96'].map((range) => ipaddr.parseCIDR(range));
const FAKE_IPS = ipaddr.parseCIDR('198.18.0.0/15');

/** A page could not be read. The message is the reason, as the reference shows it. */
export class UnreadPageError extends Error {}
class InvalidUrlError extends UnreadPageError {}

export class HttpError extends UnreadPageError {
  constructor(readonly status: number) {
    super(`the site answered HTTP ${status}`);
  }

  /** Any other status may only mean that the site will not show the page to us, or not now. */
  get isGone(): boolean {
    return this.status === 404 || this.status === 410;
  }
}

/** A later attempt may succeed. */
export class TransientError extends UnreadPageError {
  constructor(
    message: string,
    readonly isRetryable: boolean,
    /** The system's code for it, such as ENOTFOUND. */
    readonly code?: string,
  ) {
    super(message);
  }
}

export class PrivateHostError extends UnreadPageError {
  constructor(host: string) {
    super(`${host} is a private address, refused without --allow-private-hosts`);
  }
}

export function parseUrl(href: string, base?: URL): URL {
  if (href.length > MAX_URL_LENGTH) {
    throw new InvalidUrlError(`it is longer than ${MAX_URL_LENGTH} characters`);
  }
  const url = URL.canParse(href, base?.href) ? new URL(href, base) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    throw new InvalidUrlError('it is not an HTTP or HTTPS URL');
  }
  // Credentials would end up in a committed reference.
  if (url.username || url.password) throw new InvalidUrlError('it holds a user name or password');
  // In a site that is rendered in the browser, a fragment may be the page.
  url.hash = /^#!?\/[^?#]+/.exec(url.hash)?.[0] ?? '';
  return url;
}

/** The error for a URL that the user gave. */
export function invalidUrl(href: string, error: unknown): IntegrateError {
  return new IntegrateError(
    'invalid-url',
    `--url ${shorten(withoutCredentials(href), 100)} cannot be used: ${messageOf(error)}.`,
    'Give a public URL such as https://example.com/docs, or allow a private one.',
  );
}

/** Removes a user name and password, so that the URL can be shown or stored. */
export function withoutCredentials(href: string): string {
  return href.replace(/\/\/[^/]*@/, '//');
}

function isIn(ip: ipaddr.IPv4 | ipaddr.IPv6, range: [ipaddr.IPv4 | ipaddr.IPv6, number]): boolean {
  return ip.kind() === range[0].kind() && ip.match(range);
}

/** An IPv6-only network reaches IPv4 hosts through NAT64, so the embedded address decides. */
function destinationOf(text: string): ipaddr.IPv4 | ipaddr.IPv6 {
  const ip = ipaddr.process(text);
  const isTranslated = NAT64.some((range) => isIn(ip, range));
  return isTranslated ? ipaddr.fromByteArray(ip.toByteArray().slice(-4)) : ip;
}

/**
 * Checks a resolved IP. 198.18.0.0/15 counts as public, since fake-IP proxies resolve every name to
 * it.
 */
export function isPrivateIp(text: string): boolean {
  const ip = destinationOf(text);
  return ip.range() !== 'unicast' && !isIn(ip, FAKE_IPS);
}

/** Checks an IP that is written in a URL. No proxy has made that up, so there is no exception. */
export function isPrivateLiteral(text: string): boolean {
  return destinationOf(text).range() !== 'unicast';
}

/** The connection itself uses this lookup, so DNS cannot change its answer after the check. */
export const publicLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, options, (error, found, family) => {
    const addresses = typeof found === 'string' ? [found] : found?.map(({ address }) => address);
    const refusal = addresses?.some(isPrivateIp) ? new PrivateHostError(hostname) : null;
    callback(error ?? refusal, found, family);
  });
};

/** Covers what `publicLookup` never sees: IP literals, and hosts that a proxy connects to. */
export async function assertPublic(url: URL): Promise<void> {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (ipaddr.isValid(host)) {
    if (isPrivateLiteral(host)) throw new PrivateHostError(host);
    return;
  }
  if (/(^|\.)localhost\.?$/.test(host)) throw new PrivateHostError(host);
  // Behind a proxy a name may not resolve here at all, which is not a reason to refuse it.
  await new Promise<void>((resolve, reject) => {
    publicLookup(host, { all: true }, (error) =>
      error instanceof PrivateHostError ? reject(error) : resolve(),
    );
  });
}
