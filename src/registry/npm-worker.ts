// Serves a plan's registry requests with npm's own libraries and settings, so that npm need not start for each.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import semver from 'semver';
import { cacheCompiledCode } from '../system/worker.js';
import type { NpmRequest, NpmResponse } from './npm-session.js';
import { publishedAt, type ViewedRelease } from './release.js';

interface Packument {
  versions?: Record<string, ViewedRelease>;
  'dist-tags'?: Record<string, string>;
  time?: Record<string, string>;
}

interface Pacote {
  packument: (name: string, options: object) => Promise<Packument>;
  tarball: { file: (spec: string, file: string, options: object) => Promise<unknown> };
}

type Config = new (options: object) => { load: () => Promise<void>; flat: object };

cacheCompiledCode();
const npmPath = process.argv[2] as string;
const load = createRequire(join(npmPath, 'package.json'));
const pacote = load('pacote') as Pacote;
const config = new (load('@npmcli/config') as Config)({
  ...(load('@npmcli/config/lib/definitions') as object),
  npmPath,
  argv: [],
});
const loaded = config.load();
const packumentCache = new Map<string, unknown>();

function releasesIn(
  { versions = {}, 'dist-tags': tags = {}, time }: Packument,
  range: string,
): ViewedRelease[] {
  const wanted = Object.hasOwn(tags, range) ? (tags[range] as string) : range;
  return Object.values(versions)
    .filter(({ version }) => semver.satisfies(version, wanted, { loose: true }))
    .map(({ name, version, peerDependencies, peerDependenciesMeta, deprecated, engines }) => {
      return {
        name,
        version,
        peerDependencies,
        peerDependenciesMeta,
        deprecated,
        engines,
        published: publishedAt(time, version),
        'dist-tags': { latest: tags.latest },
      };
    });
}

async function handle({ name, range, file }: NpmRequest): Promise<ViewedRelease[]> {
  await loaded;
  // The full document is the one that an install looks for in the cache. After a failure, the caller retries with the npm command.
  const options = {
    ...config.flat,
    before: undefined,
    fullMetadata: true,
    packumentCache,
    retry: { retries: 0 },
  };
  if (file === undefined)
    return releasesIn(await pacote.packument(name, { ...options, preferOnline: true }), range);
  await pacote.tarball.file(`${name}@${range}`, file, options);
  return [];
}

process.on('disconnect', () => process.exit(0));
process.on('message', (request: NpmRequest & { id: number }) => {
  const send = (releases?: ViewedRelease[]): unknown =>
    process.send?.({ id: request.id, releases } satisfies NpmResponse);
  void handle(request).then(send, () => send());
});
