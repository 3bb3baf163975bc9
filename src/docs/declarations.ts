import { posix } from 'node:path';
import { isDeclaration, type PackageContents } from '../registry/contents.js';
import { isJsonObject } from '../system/json.js';
import { listed, oneLine, shorten } from '../system/text.js';

const MOST_NAMES = 300;
const MOST_SIGNATURES = 25;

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

/** The selector of each component and directive, and the name of each pipe, by class. */
function selectorsIn(declarations: string): Map<string, string> {
  const compiled =
    /ɵɵ(?:Component|Directive|Pipe)Declaration<([\w$]+)(?:<[^"]{0,80}>)?, "([^"]+)"/g;
  return new Map(
    [...declarations.matchAll(compiled)].map(([, name = '', selector = '']) => [
      name,
      shorten(oneLine(selector.split(',')[0] ?? ''), 60),
    ]),
  );
}

/** The public API in Markdown, at the exact version. What a set-up or a template needs is first. */
export function summariseDeclarations(contents: PackageContents): string {
  const entries = entryPoints(contents)
    .map(([module, file]) => ({ module, names: exportedNames(contents.texts, file, new Set()) }))
    .filter(({ names }) => names.some((name) => name !== 'default'));
  const isPublic = new Set(entries.flatMap(({ names }) => names));
  const declarations = [...contents.texts]
    .flatMap(([file, text]) => (isDeclaration(file) ? [text] : []))
    .join('\n');
  const selectors = selectorsIn(declarations);
  const rank = (name: string): number => {
    if (/^provide[A-Z]|Module$/.test(name)) return 0;
    if (selectors.has(name)) return 1;
    const isConstant = !/[a-z]/.test(name);
    return isConstant ? 3 : 2;
  };

  const functions = [
    ...declarations.matchAll(/^(?:export )?(?:declare )?(function ([\w$]+).*;)$/gm),
  ]
    .map(([, signature = '', name = '']) => ({ name, signature: shorten(oneLine(signature), 200) }))
    .filter(({ name }) => isPublic.has(name))
    .sort((a, b) => rank(a.name) - rank(b.name));
  const signatures = [...new Set(functions.map(({ signature }) => signature))].slice(
    0,
    MOST_SIGNATURES,
  );

  const namesAnEntry = Math.max(3, Math.floor(MOST_NAMES / entries.length));
  const modules = entries.map(({ module, names }) => {
    const shown = names
      .toSorted((a, b) => rank(a) - rank(b))
      .map((name) => (selectors.has(name) ? `${name} (\`${selectors.get(name)}\`)` : name));
    return `\`${module}\`: ${listed(shown, namesAnEntry)}`;
  });
  const code = signatures.length > 0 ? [`\`\`\`ts\n${signatures.join('\n')}\n\`\`\``] : [];
  return [...code, ...modules].join('\n\n');
}
