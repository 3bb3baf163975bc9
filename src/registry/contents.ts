import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { list, type ReadEntry } from 'tar';
import { IntegrateError, messageOf } from '../system/errors.js';
import { parseJson } from '../system/json.js';
import { decodeText } from '../system/text-file.js';
import type { PackageJson } from '../workspace/packages.js';

const MOST_BYTES_A_FILE = 2_000_000;
const MOST_BYTES_OF_TYPES = 6_000_000;
const MOST_BYTES_OF_CODE = 4_000_000;
const CODE = /^(fesm20\d\d\/)?[^/]+\.m?js$|\.css$/;
const DESCRIPTION = /^[^/]+\.json$|(schema|collection|ng-add|generators|recipe).*\.json$/i;

/** What a package ships, read without installing or running it. */
export interface PackageContents {
  manifest: PackageJson;
  paths: Set<string>;
  /** Its README, type declarations, schematic descriptions, bundles and stylesheets. */
  texts: Map<string, string>;
}

export function isReadme(path: string): boolean {
  return /^readme(\.(md|markdown|mdx|txt))?$/i.test(path);
}

export function isDeclaration(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

function notAPackage(source: string, cause: string): IntegrateError {
  return new IntegrateError(
    'invalid-package',
    `${source} is not a package: ${cause}.`,
    'Give a tarball made by npm pack, or a folder with a package.json.',
  );
}

class Collector {
  private readonly paths = new Set<string>();
  private readonly texts = new Map<string, string>();
  private room = MOST_BYTES_OF_TYPES;
  private codeRoom = MOST_BYTES_OF_CODE;

  /** Notes a file, and says whether its text is wanted. */
  see(path: string, size: number): boolean {
    this.paths.add(path);
    if (size > MOST_BYTES_A_FILE) return false;
    if (isReadme(path) || DESCRIPTION.test(path)) return true;
    const isCode = CODE.test(path);
    if (isCode ? size > this.codeRoom : !isDeclaration(path) || size > this.room) return false;
    if (isCode) this.codeRoom -= size;
    else this.room -= size;
    return true;
  }

  keep(path: string, bytes: Buffer): void {
    this.texts.set(path, decodeText(bytes).text);
  }

  finish(source: string): PackageContents {
    const text = this.texts.get('package.json');
    if (text === undefined) throw notAPackage(source, 'it holds no package.json');
    const manifest = parseJson(text, `package.json in ${source}`) as PackageJson;
    if (!manifest.name || !manifest.version) {
      throw notAPackage(source, 'its package.json needs a name and a version');
    }
    return { manifest, paths: this.paths, texts: this.texts };
  }
}

async function readTarball(file: string, collector: Collector): Promise<void> {
  const onReadEntry = (entry: ReadEntry): void => {
    const path = posix.normalize(entry.path).replace(/^[^/]*\//, '');
    if (entry.type !== 'File' || !collector.see(path, entry.size)) return;
    const chunks: Buffer[] = [];
    entry.on('data', (chunk: Buffer) => chunks.push(chunk));
    entry.on('end', () => collector.keep(path, Buffer.concat(chunks)));
  };
  await list({ file, onReadEntry }).catch((error: unknown) => {
    throw notAPackage(file, messageOf(error));
  });
}

function readFolder(root: string, collector: Collector, folder: string = ''): void {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = posix.join(folder, entry.name);
    const file = join(root, path);
    if (entry.name === 'node_modules' || entry.name === '.git') continue;
    if (entry.isDirectory()) readFolder(root, collector, path);
    else if (entry.isFile() && collector.see(path, statSync(file).size)) {
      collector.keep(path, readFileSync(file));
    }
  }
}

/** Reads a tarball or a folder. */
export async function readPackage(path: string): Promise<PackageContents> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw notAPackage(path, 'there is no such file or folder');
  const collector = new Collector();
  if (stats.isDirectory()) readFolder(path, collector);
  else await readTarball(path, collector);
  return collector.finish(path);
}
