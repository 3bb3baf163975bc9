import { localName, specifierIn, type Imports } from './specifiers.js';

interface Example {
  imports: Imports;
  template: string;
  uses: Imports;
  declarations: string;
  members: string;
}

export interface ComponentPlace {
  /** Relative to the workspace. */
  file: string;
  selector: string;
  name: string;
}

/**
 * Quotes with backticks, so that double quotes need no escapes. Some tools scan source as plain
 * text.
 */
export function templateLiteral(text: string): string {
  return `\`${text.replace(/[\\`]|\$(?=\{)/g, '\\$&')}\``;
}

/** Indents a recipe's code to a new depth. Its first line may have no indentation of its own. */
export function indented(code: string, depth: number): string {
  const [first = '', ...rest] = code.trimEnd().split('\n');
  const indentOf = (line: string): number => line.length - line.trimStart().length;
  const common = Math.min(...rest.filter((line) => line.trim() !== '').map(indentOf));
  return [...(first.trim() === '' ? [] : [first.trim()]), ...rest.map((line) => line.slice(common))]
    .map((line) => (line.trim() === '' ? '' : '  '.repeat(depth) + line.trimEnd()))
    .join('\n');
}

function importLines(all: readonly Imports[], file: string): string[] {
  const modules = new Map<string, Set<string>>();
  for (const [module, names] of all.flatMap(Object.entries<string[]>))
    modules.set(module, new Set([...(modules.get(module) ?? []), ...names]));
  const isOwn = (module: string): number => Number(module.startsWith('./'));
  return [...modules]
    .sort(([a], [b]) => isOwn(a) - isOwn(b))
    .flatMap(([module, names]) => {
      const named = [...names].filter((name) => !name.includes(' as '));
      const whole = [...names].filter((name) => name.includes(' as '));
      const specifier = specifierIn(file, module).replace(/['\\]/g, '\\$&');
      return [
        ...whole.map((name) => name.replace(/^default as /, '')),
        ...(named.length > 0 ? [`{ ${named.join(', ')} }`] : []),
      ].map((clause) => `import ${clause} from '${specifier}';`);
    });
}

/** Writes an example as a standalone component file. */
export function componentSource(
  example: Example,
  { file, selector, name }: ComponentPlace,
): string {
  const { imports, uses, declarations, members } = example;
  const used = Object.values(imports).flat().map(localName);
  const markup = indented(example.template, 2);
  const template = markup.includes('\n') ? `\n${markup}\n  ` : markup.trim();
  const component = [
    '@Component({',
    `  selector: '${selector}',`,
    ...(used.length > 0 ? [`  imports: [${used.join(', ')}],`] : []),
    `  template: ${templateLiteral(template)},`,
    '})',
    `export class ${name} {${members.trim() === '' ? '' : `\n${indented(members, 1)}\n`}}`,
  ];
  const head = importLines([{ '@angular/core': ['Component'] }, imports, uses], file);
  const parts = [head.join('\n'), indented(declarations, 0), component.join('\n')];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
