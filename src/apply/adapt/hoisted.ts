// Recipes and schematics write `node_modules/...`, but a monorepo may install above the workspace.
import { existsSync, lstatSync, mkdirSync, readdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { visit } from 'jsonc-parser';
import { scriptLiterals } from '../../code/literals.js';
import { spliced, type Splice } from '../../code/source.js';
import { removeEntry } from '../../record/originals.js';
import { styleTokens } from '../../code/stylesheet.js';
import type { Transaction } from '../../record/transaction.js';
import { IntegrateError, messageOf } from '../../system/errors.js';
import { isInside, realPath, relativePath } from '../../system/paths.js';
import { syntaxOf } from '../../undo/outline.js';
import { installedPath, packageAt, withoutModulesFolder } from '../../workspace/module-paths.js';
import { LINKS_FOLDER } from '../../workspace/records.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import { isJsonFile } from '../layout/index.js';

const MODULE_PATH = /^(?:\.{1,2}\/)*node_modules\//;

interface WrittenPath {
  start: number;
  path: string;
  /** Its JSON path, in a JSON file. */
  keys: (string | number)[];
}

function pathsIn(file: string, text: string): WrittenPath[] {
  if (!text.includes('node_modules/')) return [];
  const found: WrittenPath[] = [];
  if (isJsonFile(file)) {
    visit(text, {
      onLiteralValue: (value: unknown, offset, length, _line, _column, keys) => {
        const path = text.slice(offset + 1, offset + length - 1);
        if (value === path) found.push({ start: offset + 1, path, keys: keys() });
      },
    });
  } else {
    // In a script, only a relative path is known to be resolved from the file.
    const strings =
      syntaxOf(file) === 'code'
        ? scriptLiterals(text).filter(({ start }) => text[start + 1] === '.')
        : styleTokens(file, text).filter(({ type }) => type === 'string' || type === 'url');
    for (const { start, end } of strings)
      found.push({ start: start + 1, path: text.slice(start + 1, end - 1), keys: [] });
  }
  return found.filter(({ path }) => MODULE_PATH.test(path));
}

/**
 * Rewrites new `node_modules` paths to where the packages are installed. Angular accepts assets
 * only from inside the workspace, so those go through a symlink. `links` lists the packages that
 * need one.
 */
export function withHoistedPaths(
  { root, project }: Workspace,
  file: string,
  text: string,
  original: string = '',
): { text: string; links: string[] } {
  const known = new Set(pathsIn(file, original).map(({ path }) => path));
  const links: string[] = [];
  const splices = pathsIn(file, text).flatMap(({ start, path, keys }): Splice[] => {
    const inner = withoutModulesFolder(path);
    const installed = installedPath(root, inner);
    if (known.has(path) || !installed?.startsWith('../')) return [];

    const isOption = file === project.configFile && keys.at(-1) !== '$schema';
    const range = { start, end: start + path.length };
    if (isOption && keys.at(-3) === 'assets' && keys.at(-1) === 'input') {
      links.push(packageAt(inner));
      return [{ ...range, text: `${LINKS_FOLDER}/${inner}` }];
    }
    const from = isOption ? root : dirname(join(root, file));
    if (existsSync(resolve(from, path))) return [];
    return [{ ...range, text: relativePath(from, join(root, installed)) }];
  });
  return { text: spliced(text, splices), links };
}

export async function linkPackage(
  { root }: Workspace,
  transaction: Transaction,
  name: string,
): Promise<void> {
  const link = `${LINKS_FOLDER}/${name}`;
  const [path, target] = [join(root, link), join(root, installedPath(root, name) as string)];
  if (existsSync(path)) return;
  await transaction.change([link], () => {
    try {
      if (!isInside(root, realPath(dirname(path))))
        throw new Error('it leads out of the workspace');
      mkdirSync(dirname(path), { recursive: true });
      symlinkSync(relativePath(dirname(path), target), path, 'dir');
    } catch (error) {
      throw new IntegrateError(
        'outside-workspace',
        `Angular takes no assets from ${relativePath(root, target)}, and the link ${link} could not be made: ${messageOf(error)}`,
        `Allow symbolic links (on Windows, turn on Developer Mode), or keep ${name} from being hoisted.`,
      );
    }
  });
}

function linksIn(root: string, folder: string): string[] {
  if (!lstatSync(join(root, folder), { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = posix.join(folder, entry.name);
    return entry.isSymbolicLink() ? [path] : linksIn(root, path);
  });
}

/** Deletes the symlinks that the project no longer uses. */
export async function unlinkUnused(workspace: Workspace, transaction: Transaction): Promise<void> {
  const { root, project, isNx } = workspace;
  if (!isInside(root, realPath(join(root, LINKS_FOLDER)))) return;
  const config = fileText(workspace, project.configFile) ?? '';
  // Under Nx another project may use the link, so it stays while its package exists.
  const isUsed = (link: string): boolean =>
    config.includes(link) || (isNx && existsSync(join(root, link)));
  for (const link of linksIn(root, LINKS_FOLDER).filter((path) => !isUsed(path))) {
    await transaction.change([link], () => {
      unlinkSync(join(root, link));
      for (const folder of [posix.dirname(link), LINKS_FOLDER]) removeEntry(join(root, folder));
    });
  }
}
