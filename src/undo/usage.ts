// Finds the code that still needs what a removal would take away.
import { posix } from 'node:path';
import { visit } from 'jsonc-parser';
import { scriptImports, type ModuleReference } from '../code/references.js';
import { classesDefinedIn, styleImports } from '../code/stylesheet.js';
import { readComponentText } from '../code/template.js';
import { parseJson, valueAt } from '../system/json.js';
import { withoutModulesFolder } from '../workspace/module-paths.js';
import { syntaxOf } from './outline.js';

const BUILD_CONFIG = /(^|\/)(angular|project|tsconfig[\w.-]*|\.?postcss[\w.]*)\.json$/;

/** The text of each source file, by its path. */
export type Sources = ReadonlyMap<string, string>;

export interface Mention {
  file: string;
  line: number;
  specifier: string;
}

function isStylesheet(path: string): boolean {
  return syntaxOf(path) === 'style' || path.endsWith('.sass');
}

export function isSource(path: string): boolean {
  return (
    BUILD_CONFIG.test(path) ||
    path.endsWith('.html') ||
    isStylesheet(path) ||
    syntaxOf(path) === 'code'
  );
}

function mentionAt(file: string, text: string, { specifier, start }: ModuleReference): Mention {
  return {
    file,
    specifier,
    // Lines are counted only for the few mentions that are reported.
    get line(): number {
      return text.slice(0, start).split('\n').length;
    },
  };
}

function stringsInJson(text: string): ModuleReference[] {
  const found: ModuleReference[] = [];
  const add = (specifier: unknown, start: number): void => {
    if (typeof specifier === 'string') found.push({ specifier, start });
  };
  visit(text, { onObjectProperty: add, onLiteralValue: add });
  return found;
}

function referencesIn(file: string, text: string): ModuleReference[] {
  if (BUILD_CONFIG.test(file)) return stringsInJson(text);
  if (isStylesheet(file)) return styleImports(file, text);
  const inlineStyles = text.includes('@') ? readComponentText(file, text).styles : [];
  return [
    ...(syntaxOf(file) === 'code' ? scriptImports(file, text) : []),
    ...inlineStyles.flatMap((style) =>
      styleImports('', style.text).map((own) => ({ ...own, start: style.start + own.start })),
    ),
  ];
}

/**
 * The modules that the sources import, and the strings in the build's config files.
 * Only files that hold one of the words are parsed, since an app may have thousands.
 */
export function mentionsIn(sources: Sources, words: readonly string[]): Mention[] {
  return [...sources]
    .filter(([, text]) => words.some((word) => text.includes(word)))
    .flatMap(([file, text]) => referencesIn(file, text).map((own) => mentionAt(file, text, own)));
}

export function meansPackage({ specifier }: Mention, name: string): boolean {
  const path = withoutModulesFolder(specifier);
  return path === name || path.startsWith(`${name}/`) || path.startsWith(`${name}:`);
}

/** The file that each path alias of the workspace stands for. */
export function aliasesIn(read: (path: string) => string | undefined): Map<string, string> {
  const paths = ['tsconfig.json', 'tsconfig.base.json'].flatMap((file) =>
    Object.entries(
      (valueAt(parseJson(read(file) ?? '{}', file), ['compilerOptions', 'paths']) ?? {}) as Record<
        string,
        string[]
      >,
    ),
  );
  return new Map(paths.map(([alias, [target = '']]) => [alias, posix.normalize(target)]));
}

/** The first import of one of the app's own files, or its first entry in the build's config. */
export function useOfFile(
  sources: Sources,
  path: string,
  aliases: ReadonlyMap<string, string>,
): Mention | undefined {
  const { dir, name } = posix.parse(path);
  const spellings = [path, posix.join(dir, name), ...(name === 'index' ? [dir] : [])];
  const ownAliases = [...aliases].filter(([, target]) => spellings.includes(target));
  // An index file can be imported as `..`, which holds no word of its path.
  const words = [name === 'index' ? '' : name, ...ownAliases.map(([alias]) => alias)];
  return mentionsIn(sources, words).find(({ file, specifier }) => {
    const from = BUILD_CONFIG.test(file) ? '' : posix.dirname(file);
    return spellings.includes(aliases.get(specifier) ?? posix.join(from, specifier));
  });
}

/** The first use of one of these classes in a template, unless the sources style it themselves. */
export function useOfClasses(sources: Sources, classes: ReadonlySet<string>): Mention | undefined {
  if (classes.size === 0) return undefined;
  const components = [...sources]
    .filter(([file]) => file.endsWith('.html') || syntaxOf(file) === 'code')
    .map(([file, text]) => ({ file, text, ...readComponentText(file, text) }));
  const stylesheets = [
    ...[...sources].filter(([file]) => isStylesheet(file)),
    ...components.flatMap(({ styles }) => styles.map(({ text }) => ['', text] as const)),
  ];
  const own = new Set(stylesheets.flatMap(([file, text]) => [...classesDefinedIn(file, text)]));
  for (const { file, text, classes: used } of components) {
    const use = used.find(({ name }) => classes.has(name) && !own.has(name));
    if (use) return mentionAt(file, text, { specifier: use.name, start: use.start });
  }
  return undefined;
}
