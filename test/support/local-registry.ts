import { createHash, randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'tar';
import { folder, serve } from './files.js';

const HOUR = 3_600_000;

function pack(manifest, files) {
  // A package manager's cache would answer for content that it has seen.
  const all = { 'package.json': manifest, 'index.js': `// ${randomUUID()}\n`, ...files };
  const home = folder(
    Object.fromEntries(Object.entries(all).map(([path, text]) => [`package/${path}`, text])),
  );
  create({ file: join(home, 'package.tgz'), cwd: home, gzip: true, sync: true }, ['package']);
  return readFileSync(join(home, 'package.tgz'));
}

/** A registry on loopback for `{ name: { version: { hoursOld, files, ...manifest } } }`. The last release is `latest`. */
export async function localRegistry(packages) {
  const documents = new Map();
  const { url } = await serve((request, response) => {
    const document = documents.get(decodeURIComponent(request.url));
    const type = request.url.endsWith('.tgz') ? 'octet-stream' : 'json';
    response.writeHead(document ? 200 : 404, { 'content-type': `application/${type}` });
    response.end(document ?? '{}');
  });
  for (const [name, releases] of Object.entries(packages)) {
    const listing = { name, 'dist-tags': {}, versions: {}, time: {} };
    for (const [version, { hoursOld = 2400, files, ...fields }] of Object.entries(releases)) {
      const manifest = { name, version, main: 'index.js', ...fields };
      const tarball = pack(manifest, files);
      const path = `/${name}/-/${name.split('/').at(-1)}-${version}.tgz`;
      const digest = (algorithm, encoding) =>
        createHash(algorithm).update(tarball).digest(encoding);
      const dist = {
        tarball: url + path,
        shasum: digest('sha1', 'hex'),
        integrity: `sha512-${digest('sha512', 'base64')}`,
      };
      documents.set(path, tarball);
      listing.versions[version] = { ...manifest, dist };
      listing.time[version] = new Date(Date.now() - hoursOld * HOUR).toISOString();
      listing.time.modified = listing.time[version];
      listing['dist-tags'].latest = version;
    }
    documents.set(`/${name}`, JSON.stringify(listing));
  }
  return url;
}
