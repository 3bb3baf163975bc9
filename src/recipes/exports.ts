import { dirname, join } from 'node:path';
import { exports as resolveExports } from 'resolve.exports';
import { readJson } from '../system/json.js';
import { isFile } from '../system/paths.js';
import { readText } from '../system/text-file.js';
import type { PackageJson } from '../workspace/packages.js';

const DECLARED =
  /\bexport\s+(?:declare\s+)?(?:abstract\s+|async\s+)?(?:const\s+enum|const|let|var|function\*?|class|enum|interface|type|namespace)\s+([\w$]+)/g;
const LISTED = /\bexport\s*(?:type\s*)?\{([^}]*)\}/g;
const STARRED = /\bexport\s*(?:type\s*)?\*\s*(?:as\s+([\w$]+)\s+)?from\s*['"]([^'"]+)/g;
const STRING_OR_COMMENT = /("[^"\n]*"|'[^'\n]*')|\/\*[\s\S]*?\*\/|\/\/.*/g;

/** Declarations first: they name types too, and are lighter than the code. */
function moduleFile(path: string): string | undefined {
  const stem = path.replace(/\.[cm]?js$/, '');
  const declarations = ['.d.ts', '.d.mts', '/index.d.ts'].map((ending) => stem + ending);
  return [...declarations, path, `${stem}.js`, `${stem}/index.js`].find(isFile);
}

/** The file that a path of a package means, such as `.` or `./config`. */
export function entryFile(folder: string, subpath: string): string | undefined {
  const manifest = readJson<PackageJson>(join(folder, 'package.json')) as PackageJson;
  if (manifest.exports === undefined) {
    const main = manifest.types ?? manifest.typings ?? manifest.module ?? manifest.main ?? '';
    return moduleFile(join(folder, subpath === '.' ? main : subpath));
  }
  try {
    const settings = { browser: true, conditions: ['types', 'style'] };
    const targets = resolveExports(manifest as never, subpath, settings) ?? [];
    return targets.map((target) => moduleFile(join(folder, target))).find(Boolean);
  } catch {
    return undefined;
  }
}

/** The names that a module exports, or `undefined` where its text does not tell them all. */
export function exportedNames(
  file: string,
  seen: Set<string> = new Set(),
): Set<string> | undefined {
  const names = new Set<string>();
  if (seen.has(file)) return names;
  seen.add(file);
  const code = (readText(file) ?? '').replace(STRING_OR_COMMENT, (_, kept?: string) => kept ?? '');
  if (!/\bexport[\s{*]/.test(code) || /\bexport\s*=/.test(code)) return undefined;

  if (/\bexport\s+default\b/.test(code)) names.add('default');
  for (const [, name = ''] of code.matchAll(DECLARED)) names.add(name);
  for (const [, list = ''] of code.matchAll(LISTED)) {
    for (const item of list.split(',')) names.add(item.trim().split(/\s+/).at(-1) ?? '');
  }
  for (const [, alias, from = ''] of code.matchAll(STARRED)) {
    const next = from.startsWith('.') ? moduleFile(join(dirname(file), from)) : undefined;
    const more = alias ? [alias] : next && exportedNames(next, seen);
    if (!more) return undefined;
    for (const name of more) names.add(name);
  }
  return names;
}
