// Limits which files of a package are read, so that a huge package cannot exhaust a plan's memory.

const MB = 1_000_000;
const MAX_README_BYTES = 20 * MB;
export const MAX_FILES = 500_000;
export const MAX_UNPACKED_BYTES = 2000 * MB;
export const MAX_PATH_LENGTH = 1024;

export function isReadme(path: string): boolean {
  return /^readme(\.(md|markdown|mdx|txt))?$/i.test(path);
}

export function isDeclaration(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

export interface FileKind {
  matches: (path: string) => boolean;
  maxBytes: number;
  /** The limit for all files of this kind together. */
  maxTotalBytes: number;
  /** A recipe or a schematic may be missed without it, so the plan says that it was not read. */
  isNeeded?: boolean;
}

/** The first that matches counts. Each has its own total, so that data cannot crowd out a schematic. */
export const FILE_KINDS: readonly FileKind[] = [
  {
    matches: (path) => path === 'package.json',
    maxBytes: 5 * MB,
    maxTotalBytes: Infinity,
    isNeeded: true,
  },
  {
    matches: isReadme,
    maxBytes: MAX_README_BYTES,
    maxTotalBytes: MAX_README_BYTES,
    isNeeded: true,
  },
  {
    matches: (path) => /\.json$/i.test(path) && /collection|ng-add|generators|recipe/i.test(path),
    maxBytes: 2 * MB,
    maxTotalBytes: 8 * MB,
    isNeeded: true,
  },
  {
    matches: (path) => /\.json$/i.test(path) && /schema/i.test(path),
    maxBytes: 2 * MB,
    maxTotalBytes: 8 * MB,
  },
  { matches: (path) => /^[^/]+\.json$/i.test(path), maxBytes: 2 * MB, maxTotalBytes: 8 * MB },
  {
    matches: (path) => /^(fesm20\d\d\/)?[^/]+\.m?js$|\.css$/.test(path),
    maxBytes: 2 * MB,
    maxTotalBytes: 4 * MB,
  },
  { matches: isDeclaration, maxBytes: 2 * MB, maxTotalBytes: 6 * MB },
];

export function inMegabytes(bytes: number): string {
  return `${Math.round(bytes / MB)} MB`;
}
