// Who still needs what a removal would take away.
import { posix } from 'node:path';
import { parseJson, valueAt } from '../system/json.js';
import { withoutModulesFolder } from '../workspace/module-paths.js';
import { syntaxOf } from './outline.js';

const STRING_OR_COMMENT =
  /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\([^)]*\))|\/\*[\s\S]*?\*\/|\/\/.*/g;
const SPECIFIER =
  /(?:\b(?:from|import|require)\s*\(?|@(?:use|forward|plugin|import|reference)\s*(?:\([\w, ]*\))?\s*(?:url\()?)\s*['"]~?([^'"\n]+)['"]/g;
const SETTING = /"([^"\n]+)"/g;
const CONFIG = /(^|\/)(angular|project|tsconfig[\w.-]*|\.?postcss[\w.]*)\.json$/;
const CLASS_ATTRIBUTE =
  /\b(?:class|ngClass|styleClass)\]?\s*[=:]\s*(?:"([^"]*)"|'([^']*)')|\[class\.([\w-]+)\]/g;

export type Sources = ReadonlyMap<string, string>;

export interface Mention {
  file: string;
  line: number;
  specifier: string;
}

export function isSource(path: string): boolean {
  return (
    CONFIG.test(path) || /\.(html|sass)$/.test(path) || ['code', 'style'].includes(syntaxOf(path))
  );
}

/** Every module that the sources import, and every text in the build's settings. */
export function mentionsIn(sources: Sources): Mention[] {
  return [...sources].flatMap(([file, text]) => {
    const code = text.replace(
      STRING_OR_COMMENT,
      (all, kept: string | undefined) => kept ?? all.replace(/.+/g, ''),
    );
    return [...code.matchAll(CONFIG.test(file) ? SETTING : SPECIFIER)].map(
      ({ 1: specifier = '', index }) => ({
        file,
        specifier,
        get line(): number {
          return code.slice(0, index).split('\n').length;
        },
      }),
    );
  });
}

export function meansPackage({ specifier }: Mention, name: string): boolean {
  const path = withoutModulesFolder(specifier);
  return path === name || path.startsWith(`${name}/`) || path.startsWith(`${name}:`);
}

/** The files that a path alias of the workspace stands for. */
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

export function meansFile(
  { file, specifier }: Mention,
  path: string,
  aliases: ReadonlyMap<string, string>,
): boolean {
  const target =
    aliases.get(specifier) ??
    (CONFIG.test(file) ? posix.normalize(specifier) : posix.join(posix.dirname(file), specifier));
  return [path, path.replace(/\.\w+$/, ''), path.replace(/\/index\.\w+$/, '')].includes(target);
}

export function classesDefinedIn(css: string): Set<string> {
  const selectors = css.matchAll(/\.((?:[a-zA-Z_-]|\\.)(?:[\w-]|\\.){0,200})(?![\w-])(?=[^{};]{0,400}\{)/g);
  return new Set([...selectors].map(([, name = '']) => name.replace(/\\(.)/g, '$1')));
}

/** The first use, in a template, of one of these classes that the sources do not style themselves. */
export function useOfClasses(sources: Sources, classes: ReadonlySet<string>): Mention | undefined {
  const own = new Set([...sources.values()].flatMap((text) => [...classesDefinedIn(text)]));
  for (const [file, text] of sources) {
    for (const { 1: double, 2: single, 3: bound, index } of text.matchAll(CLASS_ATTRIBUTE)) {
      const specifier = (double ?? single ?? bound ?? '')
        .split(/[\s']+/)
        .find((name) => classes.has(name) && !own.has(name));
      if (specifier) return { file, specifier, line: text.slice(0, index).split('\n').length };
    }
  }
  return undefined;
}
