import { IntegrateError } from '../system/errors.js';
import type { AppRoute } from './in-page/angular.js';

const DESTRUCTIVE_WORDS =
  /(?:^|[^a-z])(?:(?:log|sign)[-_ ]?(?:out|off)|end[-_]?session|delete|destroy|revoke|unsubscribe)(?![a-z])/i;

/** Where a build is served, and how its router writes URLs. */
export interface AppUrl {
  /** Includes the base href, and ends in a slash. */
  url: string;
  usesHash: boolean;
}

/**
 * `prefix` is what the router puts before a route, such as `/shop/` or `#/`. It can differ from
 * where the files are served.
 */
export function appUrlOf(siteUrl: string, prefix: string): AppUrl {
  const usesHash = prefix.includes('#');
  const isPath = !usesHash && /^\/(?!\/)/.test(prefix);
  return { url: isPath ? new URL(prefix, siteUrl).href : siteUrl, usesHash };
}

export function urlOf(route: string, { url, usesHash }: AppUrl): string {
  return usesHash ? `${url}#${route}` : url + route.slice(1);
}

/** The route of a URL, or undefined if the URL is outside the app. */
export function routeOf(href: string, { url, usesHash }: AppUrl): string | undefined {
  if (!`${href}/`.startsWith(url)) return undefined;
  const { pathname, search, hash } = new URL(href);
  if (usesHash) return hash.startsWith('#/') ? hash.slice(1) : '/';
  const path = `/${pathname.slice(new URL(url).pathname.length)}`;
  return path + search + (hash.startsWith('#/') ? hash : '');
}

/** Parses a `--route`: `owners`, `/base/owners`, `/#/owners` or a full URL of the dev server. */
export function parseRoute(text: string, { url, usesHash }: AppUrl): string {
  const given = text.trim();
  const whole = /^https?:\/\//i.test(given) ? given : `http://app/${given.replace(/^[/\\]+/, '')}`;
  if (!URL.canParse(whole)) {
    const hint = 'Give a path of the app, as in: --route /orders/17';
    throw new IntegrateError('invalid-route', `"${text}" is not a route.`, hint);
  }
  const { pathname, search, hash } = new URL(whole);
  if (usesHash && hash.startsWith('#/')) return hash.slice(1);
  const base = new URL(url).pathname;
  return (pathname.startsWith(base) ? pathname.slice(base.length - 1) : pathname) + search;
}

/** Whether opening it may sign the user out or delete something. */
export function isDestructiveRoute(route: string): boolean {
  return DESTRUCTIVE_WORDS.test(route.replace(/([a-z])([A-Z])/g, '$1-$2'));
}

export function segmentsOf(route: string): string[] {
  const [path = ''] = route.split(/[?#(]/);
  return path
    .split('/')
    .map((segment) => segment.split(';')[0] ?? '')
    .filter(Boolean);
}

export function isConcrete({ pattern, obstacle }: AppRoute): boolean {
  return !obstacle && segmentsOf(pattern).every((part) => !part.startsWith(':') && part !== '**');
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** The first route that matches the URL, which is the one that the router would choose. */
export function findRoute(route: string, routes: readonly AppRoute[]): AppRoute | undefined {
  const segments = segmentsOf(route).map(decoded);
  return routes.find(({ pattern, obstacle }) => {
    const parts = segmentsOf(pattern);
    const open = parts.findIndex((part) => part === '**' || part === '…');
    const fixed = open < 0 ? parts : parts.slice(0, open);
    const fitsLength = open < 0 ? segments.length === fixed.length : segments.length > fixed.length;
    return (
      obstacle !== 'outlet' &&
      fitsLength &&
      fixed.every((part, at) => part.startsWith(':') || part === segments[at])
    );
  });
}

/** A route without the values of its parameters and query, which may come from a back end. */
export function routePatternOf(route: string, routes: readonly AppRoute[]): string {
  const keys = [...new Set(new URL(route, 'http://app').searchParams.keys())].sort();
  const path = findRoute(route, routes)?.pattern ?? `/${segmentsOf(route).join('/')}`;
  return keys.length > 0 ? `${path}?${keys.map((key) => `${key}=`).join('&')}` : path;
}

/**
 * Picks up to `count` candidates, each the least similar to the pages opened so far. Ties keep
 * their order.
 */
export function pickMostDifferent(
  candidates: readonly string[],
  opened: readonly string[],
  count: number,
  patternOf: (route: string) => string,
): string[] {
  const seen = new Map<string, number>();
  const traits = new Map(
    [...candidates, ...opened].map((route) => {
      const kind = patternOf(route);
      const segments = segmentsOf(kind);
      return [route, [kind, `/${segments[0]}/*`, `/${segments[0]}/${segments[1]}/*`]];
    }),
  );
  const note = (route: string): void =>
    traits.get(route)?.forEach((trait) => seen.set(trait, (seen.get(trait) ?? 0) + 1));
  const similarity = (route: string): number => {
    const [kind = 0, section = 0, part = 0] = (traits.get(route) ?? []).map((trait) =>
      seen.get(trait),
    );
    return kind * 1e6 + part * 1e3 + section;
  };
  opened.forEach(note);
  const left = new Set(candidates);
  const chosen: string[] = [];
  while (chosen.length < count && left.size > 0) {
    const next = [...left].reduce((best, route) =>
      similarity(route) < similarity(best) ? route : best,
    );
    left.delete(next);
    note(next);
    chosen.push(next);
  }
  return chosen;
}
