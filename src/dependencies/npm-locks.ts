import { basename, posix } from 'node:path';
import { valueAt, type JsonObject } from '../system/json.js';
import {
  invalidFile,
  filesAtOrAbove,
  parseJsonObject,
  parseYaml,
  tableAt,
  textAt,
  unreadable,
  type ProjectFile,
} from './project-file.js';

/** What a dependency resolved to: "1.2.3", "real-name@1.2.3", or a place such as "link:../ui". */
type Lookup = (name: string, range: string) => string | undefined;

/** Returns undefined if the lock file does not cover the project. */
type LockReader = (
  file: ProjectFile,
  ownName: string,
) => Lookup | undefined | Promise<Lookup | undefined>;

export interface NpmLock {
  source: string;
  lookup: Lookup;
}

function readNpmVersion1(lock: JsonObject, { projectPath }: ProjectFile): Lookup | undefined {
  const hoisted = tableAt(lock, 'dependencies');
  const own = projectPath
    ? Object.values(hoisted).find((entry) => textAt(entry, 'version') === `file:${projectPath}`)
    : lock;
  if (!own) return undefined;
  return (name) => textAt(own, 'dependencies', name, 'version') ?? textAt(hoisted, name, 'version');
}

function readNpm(file: ProjectFile): Lookup | undefined {
  const lock = parseJsonObject(file);
  if (!lock.packages) return readNpmVersion1(lock, file);
  const packages = tableAt(lock, 'packages');
  if (file.projectPath && !packages[file.projectPath]) return undefined;
  const segments = file.projectPath.split('/');
  const folders = [
    ...segments.map((_, up) => segments.slice(0, segments.length - up).join('/')),
    '',
  ];
  return (name) => {
    const entry = folders
      .map((folder) => packages[posix.join(folder, 'node_modules', name)])
      .find(Boolean);
    if (valueAt(entry, ['link'])) return 'link:';
    const [realName, version] = [textAt(entry, 'name'), textAt(entry, 'version')];
    return realName && version ? `${realName}@${version}` : version;
  };
}

async function readPnpm(file: ProjectFile): Promise<Lookup | undefined> {
  const lock = await parseYaml(file);
  const importer = valueAt(lock.importers ?? { '.': lock }, [file.projectPath || '.']);
  if (!importer) return undefined;
  const all = {
    ...tableAt(importer, 'devDependencies'),
    ...tableAt(importer, 'optionalDependencies'),
    ...tableAt(importer, 'dependencies'),
  };
  // Peers follow in brackets, or after an underscore before version 6.
  return (name) =>
    textAt(all, name, 'version')?.replace(/^\/|\(.*$/g, '') ??
    textAt(all, name)?.replace(/_.*$/, '');
}

function readBun(file: ProjectFile, ownName: string): Lookup | undefined {
  const lock = parseJsonObject(file);
  if (file.projectPath && !valueAt(lock, ['workspaces', file.projectPath])) return undefined;
  const packages = tableAt(lock, 'packages');
  return (name) => {
    const nested = file.projectPath ? packages[`${ownName}/${name}`] : undefined;
    return textAt(nested ?? packages[name], '0');
  };
}

function descriptorsIn(heading: string): string[] {
  return heading.split(',').map((descriptor) => descriptor.replaceAll('"', '').trim());
}

function readYarnClassic(file: ProjectFile): Lookup {
  const versions = new Map<string, string>();
  let descriptors: string[] = [];
  for (const [index, untrimmed] of file.text.split('\n').entries()) {
    const line = untrimmed.trimEnd();
    const version = /^(?: {2}|\t)version:? +"?([^"]+)"?$/.exec(line)?.[1];
    if (version) descriptors.forEach((descriptor) => versions.set(descriptor, version));
    if (!/^[^\s#]/.test(line)) continue;
    if (!line.endsWith(':')) throw invalidFile(file, index + 1, unreadable(line, 'rxjs@^7.8.0:'));
    descriptors = descriptorsIn(line.slice(0, -1));
  }
  return (name, range) => versions.get(`${name}@${range}`);
}

async function readYarnBerry(file: ProjectFile): Promise<Lookup | undefined> {
  const resolutions = new Map<string, string | undefined>();
  for (const [heading, entry] of Object.entries(await parseYaml(file))) {
    const resolution = textAt(entry, 'resolution');
    const isPlain = !resolution || /@(npm|workspace):/.test(resolution);
    const resolved = isPlain ? resolution?.replace(/::.*/, '') : textAt(entry, 'version');
    for (const descriptor of descriptorsIn(heading))
      resolutions.set(descriptor, resolved?.replace('@npm:', '@'));
  }
  const descriptors = [...resolutions.keys()];
  const isMember = descriptors.some((known) => known.endsWith(`@workspace:${file.projectPath}`));
  if (file.projectPath && !isMember) return undefined;
  return (name, range) => {
    const asked = resolutions.get(`${name}@npm:${range}`) ?? resolutions.get(`${name}@${range}`);
    if (asked) return asked;
    // `resolutions` and catalogs put another range in the lock file than package.json has.
    const named = descriptors.filter((known) => known.startsWith(`${name}@npm:`));
    const candidates = new Set(named.map((known) => resolutions.get(known)));
    return candidates.size === 1 ? [...candidates][0] : undefined;
  };
}

const READERS: Record<string, LockReader> = {
  'pnpm-lock.yaml': readPnpm,
  'bun.lock': readBun,
  'yarn.lock': (file) =>
    /^"?__metadata"?:/m.test(file.text) ? readYarnBerry(file) : readYarnClassic(file),
  'npm-shrinkwrap.json': readNpm,
  'package-lock.json': readNpm,
};

/**
 * Finds the nearest lock file that covers the project. If there are several, `packageManager`
 * decides.
 */
export async function findNpmLock(
  root: string,
  manifest: JsonObject,
): Promise<NpmLock | undefined> {
  const manager = textAt(manifest, 'packageManager')?.split('@')[0];
  const isPreferred = (name: string): number =>
    Number(manager !== undefined && name.replace('package', 'npm').startsWith(manager));
  const names = Object.keys(READERS).sort((one, other) => isPreferred(other) - isPreferred(one));
  for (const file of filesAtOrAbove(root, names)) {
    if (file.text.trim() === '') continue;
    const lookup = await READERS[basename(file.path)]?.(file, textAt(manifest, 'name') ?? '');
    if (lookup) return { source: file.name, lookup };
  }
  return undefined;
}
