import type { ImportDeclaration } from '@babel/types';
import { rangeOf, skipTrivia, spliced, tryParse, type Source, type Splice } from './source.js';
import { usedNames } from './usage.js';

type Specifier = ImportDeclaration['specifiers'][number];

export function importsOf({ program }: Source): ImportDeclaration[] {
  return program.body.filter((statement) => statement.type === 'ImportDeclaration');
}

function isMarked(specifier: Specifier): boolean {
  return specifier.type === 'ImportSpecifier' && specifier.importKind === 'type';
}

function markOf(specifier: Specifier): Splice {
  return { start: rangeOf(specifier).start, text: 'type ' };
}

/**
 * Marks each name that a change has imported and uses only as a type, as `verbatimModuleSyntax`
 * demands. The imports that the file had before are its author's, and stay.
 */
export function markTypeImports(file: string, text: string, original: string = ''): string {
  const [source, was] = [tryParse(file, text), tryParse(file, original)];
  if (!source || !was) return text;
  const known = new Set(
    importsOf(was).flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name)),
  );
  const { values } = usedNames(source.program);
  const splices = importsOf(source)
    .filter(({ importKind }) => importKind !== 'type')
    .flatMap((declaration): Splice[] => {
      const types = declaration.specifiers.filter(
        (specifier) =>
          specifier.type === 'ImportSpecifier' &&
          !isMarked(specifier) &&
          !known.has(specifier.local.name) &&
          !values.has(specifier.local.name),
      );
      // `import { type A }` would still load the module.
      return types.length > 0 && types.length === declaration.specifiers.length
        ? [{ start: rangeOf(declaration).start + 'import'.length, text: ' type' }]
        : types.map(markOf);
    });
  return spliced(text, splices);
}

/** Turns a type-only import into a value import, if the file now uses the name as a value. */
export function importValue(source: Source, declaration: ImportDeclaration, name: string): string {
  const { text, program } = source;
  const own = declaration.specifiers.find(({ local }) => local.name === name);
  const isWhole = declaration.importKind === 'type';
  if (!own || !(isWhole || isMarked(own)) || !usedNames(program).values.has(name)) return text;

  const { start } = rangeOf(isWhole ? declaration : own);
  const others = isWhole ? declaration.specifiers.filter((other) => other !== own) : [];
  const keyword = isWhole ? skipTrivia(source, start + 'import'.length) : start;
  const end = text.length - text.slice(keyword + 'type'.length).trimStart().length;
  return spliced(text, [{ start: keyword, end, text: '' }, ...others.map(markOf)]);
}
