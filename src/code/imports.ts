import { IntegrateError } from '../system/errors.js';
import { appendItem } from './lists.js';
import { endOfBlankLine, nameOf, parseSource, rangeOf, spliced, type Source } from './source.js';
import { importLine, localName, specifierIn, type Imports } from './specifiers.js';
import { restyled, styleOf } from './style.js';
import { importsOf, importValue } from './type-imports.js';

function addImport(source: Source, name: string, specifier: string): string {
  const { file, text } = source;
  const all = importsOf(source);
  const owner = all.find(({ specifiers }) =>
    specifiers.some(({ local }) => nameOf(local) === localName(name)),
  );
  if (owner?.source.value === specifier) return importValue(source, owner, localName(name));
  if (owner) {
    throw new IntegrateError(
      'name-taken',
      `${file} needs ${localName(name)} from ${specifier}, but has that name from ${owner.source.value}.`,
      `Import yours under another name, as in { ${localName(name)} as other }, then run again.`,
    );
  }

  const same = all.find(
    (other) =>
      other.source.value === specifier &&
      other.importKind !== 'type' &&
      other.specifiers.at(-1)?.type === 'ImportSpecifier',
  );
  if (same && !name.includes(' as ')) return appendItem(source, same, same.specifiers, name);

  const line = restyled(importLine(name, specifier), styleOf(source));
  const packages = all.filter((other) => !other.source.value.startsWith('.'));
  const last = (specifier.startsWith('.') ? all : packages).at(-1) ?? all.at(-1);
  if (!last) return `${line}\n\n${text}`;
  // A comment after the last import stays on its line.
  const { end } = rangeOf(last);
  const start = endOfBlankLine(source, end) ?? end;
  return spliced(text, [{ start, text: `\n${line}` }]);
}

export function addImports(file: string, text: string, imports: Imports): string {
  return Object.entries(imports)
    .flatMap(([module, names]) => names.map((name) => [name, specifierIn(file, module)] as const))
    .reduce(
      (edited, [name, specifier]) => addImport(parseSource(file, edited), name, specifier),
      text,
    );
}
