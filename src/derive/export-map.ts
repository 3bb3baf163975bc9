// Reads the entry points that a package.json declares.
import { posix } from 'node:path';
import { exportTargets } from '../code/exports.js';
import type { PackageContents } from '../registry/contents.js';
import { isJsonObject } from '../system/json.js';
import type { PackageJson } from '../workspace/packages.js';

const SCRIPT_EXTENSIONS = ['.js', '.mjs', '.cjs'];
const STYLE_EXTENSIONS = ['.css', '.scss', '.less'];
// The conditions by which Angular's builder reads an export map.
const BUILDER_CONDITIONS = ['es2020', 'es2015', 'module'];
const NOT_FOR_BROWSERS = ['testing', 'schematics', 'server', 'ssr', 'node'];

function isScript(path: string): boolean {
  return SCRIPT_EXTENSIONS.includes(posix.extname(path));
}

export function isStylesheet(path: string): boolean {
  return STYLE_EXTENSIONS.includes(posix.extname(path));
}

function targetOf(
  manifest: PackageJson,
  subpath: string,
  conditions: string[],
): string | undefined {
  const [target] = exportTargets(manifest.exports, subpath, { browser: true, conditions });
  return target && posix.normalize(target);
}

function subpathsOf({ exports }: PackageJson): string[] {
  const keys = isJsonObject(exports) ? Object.keys(exports) : [];
  return keys.filter((key) => key.startsWith('./') && !key.includes('*'));
}

/** The script that an app gets when it imports the package by its bare name. */
export function mainScript({ manifest, paths }: PackageContents): string | undefined {
  if (manifest.exports !== undefined) {
    const target =
      targetOf(manifest, '.', BUILDER_CONDITIONS) ?? targetOf(manifest, '.', ['require']);
    return target && isScript(target) ? target : undefined;
  }
  const field = manifest.module ?? manifest.main ?? 'index.js';
  const main = posix.normalize(typeof field === 'string' ? field : '');
  if (main.split('/').includes('schematics')) return undefined;
  return [main, `${main}.js`, posix.join(main, 'index.js')].find(
    (path) => paths.has(path) && isScript(path),
  );
}

/** The script of each public module that is meant for the browser, by module name. */
export function entryScripts(contents: PackageContents): Map<string, string> {
  const { manifest } = contents;
  const main = mainScript(contents);
  const scripts = new Map(main ? [[manifest.name, main]] : []);
  for (const subpath of subpathsOf(manifest)) {
    const isForBrowser = !subpath.split('/').some((part) => NOT_FOR_BROWSERS.includes(part));
    const target = isForBrowser ? targetOf(manifest, subpath, BUILDER_CONDITIONS) : undefined;
    if (target && isScript(target)) scripts.set(posix.join(manifest.name, subpath), target);
  }
  return scripts;
}

/** The stylesheet that package.json names as the package's own. */
export function mainStylesheet({ manifest, paths }: PackageContents): string | undefined {
  const { style, main, sass } = manifest as PackageJson & { style?: unknown; sass?: unknown };
  return [style, targetOf(manifest, '.', ['style']), main, sass, targetOf(manifest, '.', ['sass'])]
    .flatMap((path) => (typeof path === 'string' ? posix.normalize(path) : []))
    .find((path) => isStylesheet(path) && paths.has(path));
}

/** The stylesheets that the export map lists, by module name. */
export function exportedStylesheets({ manifest, paths }: PackageContents): Map<string, string> {
  const found = new Map<string, string>();
  for (const subpath of subpathsOf(manifest)) {
    const target = targetOf(manifest, subpath, ['style']) ?? targetOf(manifest, subpath, ['sass']);
    if (target && isStylesheet(target) && paths.has(target))
      found.set(posix.join(manifest.name, subpath), target);
  }
  return found;
}

/** The file that a path such as `acme/css/bundle` means, where the export map has an alias for it. */
export function aliasedStylesheet(contents: PackageContents, subpath: string): string | undefined {
  const target = targetOf(contents.manifest, `./${subpath}`, ['style']);
  return target && isStylesheet(target) && contents.paths.has(target) ? target : undefined;
}

export function isAngularLibrary(contents: PackageContents): boolean {
  const needed = { ...contents.manifest.dependencies, ...contents.manifest.peerDependencies };
  // Only Angular's package format has a folder of this name.
  const isPackaged = mainScript(contents)?.startsWith('fesm20') ?? false;
  return isPackaged || Object.keys(needed).some((name) => name.startsWith('@angular/'));
}
