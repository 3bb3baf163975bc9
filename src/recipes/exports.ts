// The modules of a package that is installed.
import { dirname, join } from 'node:path';
import { exportTargets, type ModuleFiles } from '../code/exports.js';
import { readJson } from '../system/json.js';
import { isFile } from '../system/paths.js';
import { readText } from '../system/text-file.js';
import type { PackageJson } from '../workspace/packages.js';

/** Declarations come first, because they name types too and are smaller than the code. */
function moduleFile(path: string): string | undefined {
  const stem = path.replace(/\.[cm]?js$/, '');
  const declarations = ['.d.ts', '.d.mts', '/index.d.ts'].map((ending) => stem + ending);
  return [...declarations, path, `${stem}.js`, `${stem}/index.js`].find(isFile);
}

export const INSTALLED_FILES: ModuleFiles = {
  read: (file) => readText(file),
  locate: (from, specifier) => moduleFile(join(dirname(from), specifier)),
};

/** The file behind a subpath of a package, such as `.` or `./config`. */
export function entryFile(folder: string, subpath: string): string | undefined {
  const manifest = readJson<PackageJson>(join(folder, 'package.json')) as PackageJson;
  if (manifest.exports === undefined) {
    const main = manifest.types ?? manifest.typings ?? manifest.module ?? manifest.main ?? '';
    return moduleFile(join(folder, subpath === '.' ? main : subpath));
  }
  return exportTargets(manifest.exports, subpath, { browser: true, conditions: ['types', 'style'] })
    .map((target) => moduleFile(join(folder, target)))
    .find(Boolean);
}
