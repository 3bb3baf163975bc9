import { posix } from 'node:path';
import { exportTargets } from '../code/exports.js';
import { isDeclaration, isReadme, type PackageContents } from '../registry/contents.js';
import { isJsonObject } from '../system/json.js';
import { writeSummary } from './api/summary.js';

/** The declaration file that TypeScript looks for beside a script. */
function declarationOf(file: string): string {
  return posix.normalize(file.replace(/(?<!\.d)\.([cm]?)js$/, '.d.$1ts'));
}

/** TypeScript finds a `types` condition even after `default`, and some packages rely on that. */
function withTypesFirst(exports: unknown): unknown {
  return JSON.parse(JSON.stringify(exports ?? null), (_, value: unknown) =>
    isJsonObject(value) && 'types' in value ? { types: value.types, ...value } : value,
  );
}

/** Each public module with its declaration file, the main one first. */
export function entryPoints({ manifest, texts }: PackageContents): [string, string][] {
  const { name } = manifest;
  const exports = withTypesFirst(manifest.exports);
  const subpaths = isJsonObject(exports)
    ? Object.keys(exports).filter(
        (key) => key.startsWith('./') && !/\/testing(\/|$)|\.js$/.test(key),
      )
    : [];
  const targetsOf = (subpath: string): string[] =>
    [{ unsafe: true }, { browser: true }, { browser: true, require: true }].flatMap((options) =>
      exportTargets(exports, subpath, { ...options, conditions: ['types'] }),
    );
  const main = [manifest.types ?? manifest.typings ?? manifest.main ?? 'index.js'];
  return ['.', ...subpaths].flatMap((subpath): [string, string][] => {
    const file = [...targetsOf(subpath), ...(subpath === '.' ? main : [])]
      .map(declarationOf)
      .find((path) => isDeclaration(path) && texts.has(path));
    return file === undefined ? [] : [[posix.join(name, subpath), file]];
  });
}

/** The public API in Markdown, at the exact version. */
export function summariseDeclarations(contents: PackageContents): string {
  const { manifest, texts } = contents;
  const [, readme = ''] = [...texts].find(([file]) => isReadme(file)) ?? [];
  return writeSummary(manifest.name, new Map(entryPoints(contents)), texts, readme);
}
