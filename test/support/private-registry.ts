import { createHash, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { library } from './app.js';
import { serve } from './files.js';

/** A registry on loopback for the scope @acme, which requires a token. The download of `broken` is cut short. */
export async function privateRegistry(packages, broken) {
  const token = `token-${randomUUID()}`;
  // A package manager's cache would answer for content that it has seen.
  const files = { 'index.js': `export const id = '${randomUUID()}';` };
  const tarballs = Object.fromEntries(
    Object.entries(packages).map(([name, manifest]) => [
      name,
      readFileSync(library(name.replace('@acme/', ''), { manifest: { name, ...manifest }, files })),
    ]),
  );
  const { url } = await serve((request, response) => {
    const [name, file] = decodeURIComponent(request.url).slice(1).split('/-/');
    const tarball = tarballs[name];
    if (request.headers.authorization !== `Bearer ${token}`)
      return response.writeHead(401).end('{}');
    if (!tarball) return response.writeHead(404).end('{}');
    if (file)
      return name === broken
        ? response.write(tarball.subarray(0, 50), () => response.destroy())
        : response.end(tarball);
    const digest = (algorithm, encoding) => createHash(algorithm).update(tarball).digest(encoding);
    const dist = {
      tarball: `${url}/${name}/-/${name.replace('@acme/', '')}-1.0.0.tgz`,
      shasum: digest('sha1', 'hex'),
      integrity: `sha512-${digest('sha512', 'base64')}`,
    };
    const versions = { '1.0.0': { name, version: '1.0.0', ...packages[name], dist } };
    const time = { '1.0.0': '2020-01-01T00:00:00.000Z' };
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify({ name, 'dist-tags': { latest: '1.0.0' }, versions, time }));
  });
  return {
    url,
    token,
    npmrc: `@acme:registry=${url}/\n${url.replace('http:', '')}/:_authToken=${token}\n`,
  };
}
