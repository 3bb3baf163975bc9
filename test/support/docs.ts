import { existsSync } from 'node:fs';
import { beforeEach, vi } from 'vitest';
import { CORPUS } from '../../scripts/lib/commands.mjs';
import { fetchDocs, updateDocs } from '../../src/index.js';
import { folder, read, serve } from './files.js';

export { CORPUS };
export const hasCorpus = existsSync(CORPUS);
if (!hasCorpus)
  console.warn('Skipping the tests on real docs: there is no corpus. See docs/contributing.md.');

/** Gives each test a cache of its own, and no proxy. */
export function withOwnHome() {
  beforeEach(() => {
    vi.stubEnv('FAM_INTEGRATE_HOME', folder({ 'settings.json': { delay: 0, retries: 1 } }));
    for (const name of ['http_proxy', 'https_proxy', 'HTTP_PROXY', 'HTTPS_PROXY'])
      vi.stubEnv(name, undefined);
    return () => vi.unstubAllEnvs();
  });
}

export const page = (title, body = '', head = '') =>
  `<!doctype html><title>${title}</title>${head}<main><h1>${title}</h1><p>Acme UI explains ${title}.</p>${body}</main>`;

export const links = (...paths) => paths.map((path) => `<a href="${path}">${path}</a>`).join(' ');

export const sitemap = (paths) => (origin) =>
  `<urlset>${paths
    .map((entry) => [entry].flat())
    .map(
      ([path, lastmod]) =>
        `<url><loc>${origin}${path}</loc>${lastmod ? `<lastmod>${lastmod}</lastmod>` : ''}</url>`,
    )
    .join('')}</urlset>`;

const TYPES = {
  md: 'text/markdown',
  txt: 'text/plain',
  xml: 'application/xml',
  js: 'text/javascript',
  gz: 'application/gzip',
};

/** Serves `{ path: body }`. A body may be `{ status, headers, body }`, or a function of the origin and the request. */
export async function site(routes) {
  const server = await serve(async (request, response) => {
    const route = routes[request.url] ?? routes['*'] ?? { status: 404 };
    const given = typeof route === 'function' ? await route(server.url, request) : route;
    const {
      status = 200,
      headers,
      body,
    } = typeof given === 'string' || Buffer.isBuffer(given) ? { body: given } : given;
    const type = (routes[request.url] && TYPES[request.url.split('.').at(-1)]) ?? 'text/html';
    response.writeHead(status, { 'content-type': type, ...headers }).end(body);
  });
  return Object.assign(server, { routes });
}

function summary(result, origin) {
  const [library] = result.libraries;
  const short = (url) => url.replace(origin, '');
  const index = library?.directory && JSON.parse(read(library.directory, 'index.json'));
  const entries = index?.pages ?? [];
  return {
    ...library,
    result,
    paths: entries.map(({ url }) => short(url)).sort(),
    texts: Object.fromEntries(
      entries.map(({ url, file }) => [short(url), read(library.directory, file)]),
    ),
    reasons: Object.fromEntries(
      (library?.skipped ?? []).map(({ url, reason }) => [short(url), reason]),
    ),
  };
}

export async function fetched({ url }, path = '/', options = {}) {
  const settings = { libraries: ['acme-ui@2.1.0'], url: [url + path], allowPrivateHosts: true };
  return summary(await fetchDocs({ ...settings, ...options }), url);
}

export async function updated(server, options = {}) {
  server.hits.length = 0;
  return summary(
    await updateDocs({ libraries: ['acme-ui'], allowPrivateHosts: true, ...options }),
    server.url,
  );
}
