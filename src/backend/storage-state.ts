import { resolve } from 'node:path';
import { z } from 'zod';
import { IntegrateError } from '../system/errors.js';
import { readText } from '../system/text-file.js';
import { parseJson } from '../system/json.js';
import { isFile } from '../system/paths.js';
import { isLoopback } from './hosts.js';

const cookieSchema = z.object({
  name: z.string(),
  value: z.string(),
  domain: z.string().default('localhost'),
  path: z.string().default('/'),
  expires: z.number().default(-1),
  httpOnly: z.boolean().default(false),
});
const originSchema = z.object({
  origin: z.string().refine((text) => URL.canParse(text), 'Give a URL'),
  localStorage: z.array(z.object({ name: z.string(), value: z.string() })).default([]),
  indexedDB: z.array(z.unknown()).default([]),
});
const stateSchema = z
  .object({ cookies: z.array(cookieSchema).optional(), origins: z.array(originSchema).optional() })
  .refine(({ cookies, origins }) => cookies ?? origins, 'It has neither cookies nor origins');

export type Cookie = z.output<typeof cookieSchema>;

/**
 * A signed-in user. It is kept without an origin, because the proof serves the app on a different
 * one.
 */
export interface StorageState {
  /** The cookies of the app's own host. */
  ownCookies: Cookie[];
  cookies: Cookie[];
  localStorage: { name: string; value: string }[];
  indexedDB: unknown[];
}

export function isCookieFor({ domain }: Cookie, hostname: string): boolean {
  const bare = domain.replace(/^\./, '');
  if (isLoopback(bare)) return isLoopback(hostname);
  return hostname === bare || (domain.startsWith('.') && hostname.endsWith(domain));
}

export function readStorageState(folder: string, file: string): StorageState {
  const invalid = (cause: string): IntegrateError =>
    new IntegrateError(
      'invalid-storage-state',
      `The storage state ${file} ${cause}`,
      'Sign in and save one with: npx playwright open --save-storage=FILE http://localhost:4200',
    );
  const path = resolve(folder, file);
  if (!isFile(path)) throw invalid('does not exist.');
  const parsed = stateSchema.safeParse(parseJson(readText(path) ?? '', file));
  if (!parsed.success) {
    const [{ path: place, message }] = parsed.error.issues as [z.core.$ZodIssue];
    throw invalid(
      `is not in Playwright's format: ${[place.join('.'), message].filter(Boolean).join(': ')}.`,
    );
  }
  const { cookies: all = [], origins = [] } = parsed.data;
  const cookies = all.filter(({ expires }) => expires < 0 || expires * 1000 > Date.now());
  // A sign-in service adds its own origin after the app's.
  const local = origins.filter(({ origin }) => isLoopback(new URL(origin).hostname));
  const own = local.length > 0 ? local : origins.slice(0, 1);
  const hostname = own[0]
    ? new URL(own[0].origin).hostname
    : (cookies.find(({ domain }) => isLoopback(domain)) ?? cookies[0])?.domain.replace(/^\./, '');
  return {
    ownCookies: cookies.filter((cookie) => isCookieFor(cookie, hostname ?? '')),
    cookies,
    localStorage: own.flatMap(({ localStorage }) => localStorage),
    indexedDB: own.flatMap(({ indexedDB }) => indexedDB),
  };
}

/** The state as Playwright takes it, for the app on this origin. */
export function stateAt(
  origin: string,
  { ownCookies, localStorage, indexedDB }: StorageState,
): {
  cookies: (Cookie & { secure: boolean; sameSite: 'Lax' })[];
  origins: Pick<z.output<typeof originSchema>, 'origin' | 'localStorage'>[];
} {
  const domain = new URL(origin).hostname;
  const stored = { origin, localStorage, ...(indexedDB.length > 0 ? { indexedDB } : {}) };
  return {
    // The browser refuses these cookie names without TLS. They are still sent to the back end.
    cookies: ownCookies
      .filter(({ name }) => !/^__(Host|Secure|Http)-/i.test(name))
      .map((cookie) => ({ ...cookie, domain, secure: false, sameSite: 'Lax' })),
    origins: [stored],
  };
}
