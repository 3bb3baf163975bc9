import { basename } from 'node:path';
import { OWN_NAME } from '../system/own-package.js';
import { addCommand } from './flags.js';
import { exit, main } from './main.js';

export type SchematicOptions = Record<string, unknown>;

/**
 * The words after `ng add` or `ng generate`, where a person ran us by one of them. The first that
 * is no flag names this package. `ng add` hands a schematic none of the words and few of the flags.
 */
export function wordsFromNg(
  argv: readonly string[],
  options: SchematicOptions,
): string[] | undefined {
  const [, program = '', ...words] = argv;
  const at = words.findIndex((word) => ['add', 'generate', 'g'].includes(word));
  if (!/^ng(\.js)?$/.test(basename(program)) || at < 0) return undefined;
  const rest = words.toSpliced(at, 1);
  const isOurs =
    words[at] === 'add'
      ? options.libraries === undefined
      : rest.some((word) => ['add', `${OWN_NAME}:add`, `${OWN_NAME}:ng-add`].includes(word));
  return isOurs ? rest : undefined;
}

/** For a caller that has only options: another schematic, or another tool's runner. */
export function wordsFromOptions(options: SchematicOptions): string[] {
  const valuesOf = (name: string): string[] => [options[name] ?? []].flat().map(String);
  const flags = addCommand().options.flatMap((option) =>
    valuesOf(option.attributeName()).map(
      (value) => `${option.long?.replace(/^--no-/, '--')}=${value}`,
    ),
  );
  return [...flags, ...valuesOf('libraries')];
}

export async function runFromSchematic(options: SchematicOptions): Promise<void> {
  const words = wordsFromNg(process.argv, options);
  // Ending here keeps our exit code, and keeps ng from closing with "Nothing to be done".
  if (words) await exit(await main(['add', ...words], 1));
  const code = await main(['add', ...wordsFromOptions(options)]);
  if (code !== 0) throw new Error(`${OWN_NAME} ended with exit code ${code}. See above.`);
}
