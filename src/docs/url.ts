import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import { IntegrateError, messageOf } from '../system/errors.js';
import { shorten } from '../system/text.js';

const MAX_URL_LENGTH = 2048;
const NAT64 = ['64:ff9b::/96', '64:ff9b:1::/96'].map((range) => ipaddr.parseCIDR(range));
const FAKE_IPS = ipaddr.parseCIDR('198.18.0.0/15');

/** A page that was not read. The message is the reason, in words for the reference. */
export class UnreadPage extends Error {}
class InvalidUrl extends UnreadPage {}

export class HttpError extends UnreadPage {
  constructor(readonly status: number) {
    super(`the site answered HTTP ${status}`);
  }

  /** Any other status may only mean that the site will not show the page to us, or not now. */
  get isGone(): boolean {
    return this.status === 404 || this.status === 410;
  }
}

/** The page may well be there another time. */
export class TransientError extends UnreadPage {
  constructor(
    message: string,
    readonly isWorthRetry: boolean,
    /** The system's code for it, such as ENOTFOUND. */
    readonly code?: string,
  ) {
    super(message);
  }
}

export class PrivateHost extends UnreadPage {
  constructor(host: string) {
    super(`${host} is a private address, refused without --allow-private-hosts`);
  }
}

export function parseUrl(address: string, base?: URL): URL {
  if (address.length > MAX_URL_LENGTH) {
    throw new InvalidUrl(`it is longer than ${MAX_URL_LENGTH} characters`);
  }
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') {
    throw new InvalidUrl('it is not an HTTP or HTTPS address');
  }
  // They would end up in a committed reference.
  if (url.username || url.password) throw new InvalidUrl('it holds a user name or password');
  // In a site that is rendered in the browser, a fragment may be the page.
  url.hash = /^#!?\/[^?#]+/.exec(url.hash)?.[0] ?? '';
  return url;
}

/** Refuses an address that the user gave. */
export function invalidUrl(address: string, error: unknown): IntegrateError {
  return new IntegrateError(
    'invalid-url',
    `--url ${shorten(withoutCredentials(address), 100)} cannot be used: ${messageOf(error)}.`,
    'Give a public address such as https://example.com/docs, or allow a private one.',
  );
}

/** An address as it may be shown or stored. */
export function withoutCredentials(address: string): string {
  return address.replace(/\/\/[^/]*@/, '//');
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

/** For what a name resolves to. A fake-IP proxy answers every public name from 198.18.0.0/15. */
export function isPrivateIp(text: string): boolean {
  const ip = destinationOf(text);
  return ip.range() !== 'unicast' && !isIn(ip, FAKE_IPS);
}

/** For an address that is written in a URL, where no proxy has stood in for a name. */
export function isPrivateLiteral(text: string): boolean {
  return destinationOf(text).range() !== 'unicast';
}

/** Resolves for the connection itself, so a name cannot change its answer after the check. */
export const publicLookup: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, options, (error, found, family) => {
    const addresses = typeof found === 'string' ? [found] : found?.map(({ address }) => address);
    const refusal = addresses?.some(isPrivateIp) ? new PrivateHost(hostname) : null;
    callback(error ?? refusal, found, family);
  });
};

/** Covers what `publicLookup` never sees: IP literals, and hosts that a proxy connects to. */
export async function assertPublic(url: URL): Promise<void> {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (ipaddr.isValid(host)) {
    if (isPrivateLiteral(host)) throw new PrivateHost(host);
    return;
  }
  if (/(^|\.)localhost\.?$/.test(host)) throw new PrivateHost(host);
  // Behind a proxy, names may not resolve here at all; that is no refusal.
  await new Promise<void>((resolve, reject) => {
    publicLookup(host, { all: true }, (error) =>
      error instanceof PrivateHost ? reject(error) : resolve(),
    );
  });
}
