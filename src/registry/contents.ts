import { createReadStream, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { ReadEntry } from 'tar';
import { IntegrateError, messageOf } from '../system/errors.js';
import { parseJson } from '../system/json.js';
import { MAX_MARKDOWN_LENGTH, withoutEmbeddedData } from '../system/markdown-blocks.js';
import { decodeText } from '../system/text-file.js';
import { PACKAGE_FILE, type PackageJson } from '../workspace/packages.js';
import {
  FILE_KINDS,
  inMegabytes,
  isDeclaration,
  isReadme,
  MAX_FILES,
  MAX_PATH_LENGTH,
  MAX_UNPACKED_BYTES,
  type FileKind,
} from './contents-limits.js';

export { isDeclaration, isReadme };

// Each chunk is unpacked at once, and may grow to a thousand times its size.
const READ_BYTES = 32 * 1024;

/** What a package ships, read without installing or running it. */
export interface PackageContents {
  manifest: PackageJson;
  paths: Set<string>;
  /** Its README, type declarations, schematic descriptions, bundles and stylesheets. */
  texts: Map<string, string>;
  /** A sentence for each file that may hold setup and was over a limit. */
  unread?: string[];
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
  private readonly unread = new Map<string, string>();
  private readonly bytesByKind = new Map<FileKind, number>();
  private bytes: number = 0;

  constructor(private readonly source: string) {}

  refuseOversize(): void {
    if (this.paths.size <= MAX_FILES && this.bytes <= MAX_UNPACKED_BYTES) return;
    throw new IntegrateError(
      'invalid-package',
      `${this.source} is too large to read: it has more than ${MAX_FILES} files, or more than ${inMegabytes(MAX_UNPACKED_BYTES)} unpacked.`,
      'Install it with your package manager, and set it up by hand.',
    );
  }

  /** Records a file, and returns whether its text should be read. */
  addPath(path: string, size: number): boolean {
    this.bytes += size;
    if (path.length > MAX_PATH_LENGTH) return false;
    this.paths.add(path);
    const kind = FILE_KINDS.find(({ matches }) => matches(path));
    if (!kind) return false;
    const total = (this.bytesByKind.get(kind) ?? 0) + size;
    const fits = size <= kind.maxBytes && total <= kind.maxTotalBytes;
    if (fits) this.bytesByKind.set(kind, total);
    else if (kind.isNeeded) {
      const limit = size > kind.maxBytes ? kind.maxBytes : kind.maxTotalBytes;
      this.unread.set(path, `${path} is over the limit of ${inMegabytes(limit)}, and was not read`);
    }
    return fits;
  }

  addText(path: string, bytes: Buffer): void {
    const { text } = decodeText(bytes);
    const content = isReadme(path) ? withoutEmbeddedData(text) : text;
    const isCut = isReadme(path) && content.length > MAX_MARKDOWN_LENGTH;
    if (isCut)
      this.unread.set(path, `${path} was read only up to ${MAX_MARKDOWN_LENGTH} characters`);
    this.texts.set(path, isCut ? content.slice(0, MAX_MARKDOWN_LENGTH) : content);
  }

  finish(): PackageContents {
    const { source } = this;
    const text = this.texts.get(PACKAGE_FILE);
    if (text === undefined)
      throw notAPackage(source, this.unread.get(PACKAGE_FILE) ?? 'it holds no package.json');
    const manifest = parseJson(text, `package.json in ${source}`) as PackageJson | null;
    if (
      !manifest ||
      ![manifest.name, manifest.version].every((field) => typeof field === 'string' && field)
    )
      throw notAPackage(source, 'its package.json needs a name and a version');
    const unread = [...this.unread.values()].slice(0, 3).map((cause) => `Its ${cause}.`);
    return { manifest, paths: this.paths, texts: this.texts, unread };
  }
}

async function readTarball(file: string, collector: Collector): Promise<void> {
  const onReadEntry = (entry: ReadEntry): void => {
    const path = posix.normalize(entry.path).replace(/^[^/]*\//, '');
    if (entry.type === 'File' && collector.addPath(path, entry.size)) {
      const chunks: Buffer[] = [];
      entry.on('data', (chunk: Buffer) => chunks.push(chunk));
      entry.on('end', () => collector.addText(path, Buffer.concat(chunks)));
    }
    entry.resume();
  };
  const { Parser } = await import('tar');
  const parser = new Parser({ onReadEntry });
  let failure: unknown;
  const ended = new Promise<void>((resolve) => {
    parser.on('end', resolve).on('error', (error: unknown) => {
      failure ??= error;
      resolve();
    });
  });
  for await (const chunk of createReadStream(file, { highWaterMark: READ_BYTES })) {
    parser.write(chunk as Buffer);
    collector.refuseOversize();
    if (failure) break;
  }
  parser.end();
  await ended;
  if (failure) throw notAPackage(file, messageOf(failure));
}

function readFolder(root: string, collector: Collector, folder: string = ''): void {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = posix.join(folder, entry.name);
    const file = join(root, path);
    if (entry.name === 'node_modules' || entry.name === '.git') continue;
    collector.refuseOversize();
    if (entry.isDirectory()) readFolder(root, collector, path);
    else if (entry.isFile() && collector.addPath(path, statSync(file).size)) {
      collector.addText(path, readFileSync(file));
    }
  }
}

/** Reads a tarball or a folder. */
export async function readPackage(path: string): Promise<PackageContents> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw notAPackage(path, 'there is no such file or folder');
  const collector = new Collector(path);
  if (stats.isDirectory()) readFolder(path, collector);
  else await readTarball(path, collector);
  return collector.finish();
}
