import { posix } from 'node:path';
import { isDeclaration, isReadme, type PackageContents } from '../registry/contents.js';
import { isJsonObject } from '../system/json.js';
import { writeSummary } from './api/summary.js';

function typesOf(target: unknown): string | undefined {
  if (typeof target === 'string') return target.replace(/(?<!\.d)\.([cm]?)js$/, '.d.$1ts');
  if (!isJsonObject(target)) return undefined;
  return typesOf(target.types ?? target.import ?? target.default ?? target.require);
}

/** Each public module with its declaration file, the main one first. */
export function entryPoints({ manifest, texts }: PackageContents): [string, string][] {
  const { name, exports } = manifest;
  const subpaths = isJsonObject(exports)
    ? Object.entries(exports).filter(
        ([key]) => key.startsWith('./') && !/\/testing(\/|$)|\.js$/.test(key),
      )
    : [];
  const main =
    typesOf(isJsonObject(exports) && '.' in exports ? exports['.'] : exports) ??
    manifest.types ??
    manifest.typings ??
    typesOf(manifest.main ?? 'index.js');
  return [['.', main] as const, ...subpaths.map(([key, target]) => [key, typesOf(target)] as const)]
    .map(([key, file]): [string, string] => [posix.join(name, key), posix.normalize(file ?? '')])
    .filter(([, file]) => isDeclaration(file) && texts.has(file));
}

export function exportedNames(
  texts: Map<string, string>,
  file: string,
  seen: Set<string>,
): string[] {
  const text = seen.has(file) ? '' : (texts.get(file) ?? '');
  seen.add(file);
  const declared = text.matchAll(
    /^export (?:declare )?(?:abstract )?(?:class|function|const|enum|interface|type) ([\w$]+)/gm,
  );
  const inLists = [...text.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, list = '']) =>
    list.split(',').map((item) => item.trim().split(/\s+/).at(-1) ?? ''),
  );
  const passedOn = [...text.matchAll(/^export \* from ['"](\.[^'"]*)['"]/gm)].flatMap(
    ([, target = '']) => {
      const stem = posix.join(posix.dirname(file), target.replace(/\.[cm]?js$/, ''));
      return [`${stem}.d.ts`, `${stem}/index.d.ts`].flatMap((next) =>
        exportedNames(texts, next, seen),
      );
    },
  );
  const names = [...[...declared].map(([, name = '']) => name), ...inLists, ...passedOn];
  return [...new Set(names)].filter((name) => /^[A-Za-z$]/.test(name));
}

/** The public API in Markdown, at the exact version. */
export function summariseDeclarations(contents: PackageContents): string {
  const { manifest, texts } = contents;
  const [, readme = ''] = [...texts].find(([file]) => isReadme(file)) ?? [];
  return writeSummary(manifest.name, new Map(entryPoints(contents)), texts, readme);
}
