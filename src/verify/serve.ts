import { once } from 'node:events';
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, dirname, extname, join } from 'node:path';
import { baseHrefOf } from '../recipes/base-href.js';
import { IntegrateError } from '../system/errors.js';
import { isInside } from '../system/paths.js';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.txt': 'text/plain; charset=utf-8',
  '.xml': 'application/xml',
};

export interface Site {
  url: string;
  close: () => void | Promise<void>;
  /** The errors in its log so far, where it is the app's own server. */
  errors?: () => string[];
}

/** The page nearest the top: under browser/ or not, and under a locale or not. */
export function findPage(outputPath: string, indexOutput: string): string | undefined {
  const browser = join(outputPath, 'browser');
  const top = existsSync(browser) ? browser : outputPath;
  const locales = existsSync(top) ? readdirSync(top).sort() : [];
  return [top, ...locales.map((locale) => join(top, locale))]
    .flatMap((folder) => [indexOutput, 'index.csr.html'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

function requirePage(outputPath: string, indexOutput: string): string {
  const page = findPage(outputPath, indexOutput);
  if (page) return page;
  throw new IntegrateError(
    'no-page',
    `The build holds no ${basename(indexOutput)} to open.`,
    'Give the build an index page, or pass --no-proof.',
  );
}

function basePathOf(html: string): string {
  return new URL('.', new URL(baseHrefOf(html) ?? '/', 'http://app/')).pathname;
}

/** The path under which a build expects to be served. */
export function basePathIn(outputPath: string, indexOutput: string): string {
  return basePathOf(readFileSync(requirePage(outputPath, indexOutput), 'utf8'));
}

function fileFor(pathname: string, base: string, folder: string): string | undefined {
  if (!pathname.startsWith(base)) return undefined;
  try {
    const file = join(folder, decodeURIComponent(pathname.slice(base.length)));
    return isInside(folder, file) && statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

/** Serves a build on loopback. Only a navigation falls back to the page: a lost asset is a 404. */
export async function serveBuild(outputPath: string, indexOutput: string): Promise<Site> {
  const page = requirePage(outputPath, indexOutput);
  const base = basePathIn(outputPath, indexOutput);
  const folder = dirname(page);
  // A prerendered start page would not fit any other route.
  const fallback = [join(folder, 'index.csr.html')].find((path) => existsSync(path)) ?? page;
  const server = createServer((request, response) => {
    const [pathname = ''] = (request.url ?? '').split('?');
    const isNavigation = request.headers['sec-fetch-dest'] === 'document';
    const prerendered = `${pathname.replace(/\/$/, '')}/${basename(indexOutput)}`;
    const file =
      fileFor(pathname, base, folder) ??
      (isNavigation ? (fileFor(prerendered, base, folder) ?? fallback) : undefined);
    if (!file) return void response.writeHead(404).end();
    response.writeHead(200, {
      'content-type': TYPES[extname(file)] ?? 'application/octet-stream',
      // Each build has a port of its own, and its pages share most of their files.
      'cache-control': isNavigation ? 'no-store' : 'max-age=3600',
    });
    createReadStream(file)
      .on('error', () => response.destroy())
      .pipe(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    close: () => server.close().closeAllConnections(),
  };
}
