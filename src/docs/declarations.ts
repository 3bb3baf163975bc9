import { posix } from 'node:path';
import { isDeclaration, type PackageContents } from '../registry/contents.js';
import { isJsonObject } from '../system/json.js';
import { listed, oneLine, shorten } from '../system/text.js';

const MOST_NAMES_AN_ENTRY = 40;
const MOST_SIGNATURES = 40;

function typesOf(target: unknown): string | undefined {
  if (typeof target === 'string') return target.replace(/(?<!\.d)\.([cm]?)js$/, '.d.$1ts');
  if (!isJsonObject(target)) return undefined;
  return typesOf(target.types ?? target.import ?? target.default ?? target.require);
}

/** Each public module with its declaration file, the main one first. */
function entryPoints({ manifest, texts }: PackageContents): [string, string][] {
  const { name, exports } = manifest;
  const subpaths = isJsonObject(exports)
    ? Object.entries(exports).filter(([key]) => key.startsWith('./') && !/\/testing$/.test(key))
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

function exportedNames(texts: Map<string, string>, file: string, seen: Set<string>): string[] {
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

/** The public API in Markdown, at the exact version: functions in full, all else by name. */
export function summariseDeclarations(contents: PackageContents): string {
  const entries = entryPoints(contents)
    .map(([module, file]) => ({ module, names: exportedNames(contents.texts, file, new Set()) }))
    .filter(({ names }) => names.length > 0);
  const isPublic = new Set(entries.flatMap(({ names }) => names));

  const signatures = [...contents.texts]
    .filter(([file]) => isDeclaration(file))
    .flatMap(([, text]) => [
      ...text.matchAll(/^(?:export )?(?:declare )?(function ([\w$]+).*;)$/gm),
    ])
    .filter(([, , name = '']) => isPublic.has(name))
    .map(([, signature = '']) => shorten(oneLine(signature), 200));
  // Providers are what a set-up needs, so they come first.
  const chosen = [...new Set(signatures)]
    .sort(
      (a, b) => Number(b.startsWith('function provide')) - Number(a.startsWith('function provide')),
    )
    .slice(0, Math.max(5, MOST_SIGNATURES - entries.length));

  const namesAnEntry = Math.max(3, Math.floor((MOST_NAMES_AN_ENTRY * 3) / (entries.length + 2)));
  const modules = entries.map(
    ({ module, names }) => `\`${module}\`: ${listed(names, namesAnEntry)}`,
  );
  const functions = chosen.length > 0 ? [`\`\`\`ts\n${chosen.join('\n')}\n\`\`\``] : [];
  return [...functions, ...modules].join('\n\n');
}
