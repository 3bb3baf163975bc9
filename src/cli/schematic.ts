import { basename } from 'node:path';
import { OWN_NAME } from '../system/own-package.js';
import { addCommand, removeCommand } from './flags.js';
import { exit, main } from './main.js';

export type SchematicOptions = Record<string, unknown>;
type Name = 'add' | 'remove';

/**
 * The words after `add` or `generate`, where a person ran us by one of them under ng or nx. The first
 * that is no flag names this package. Only `ng generate` hands a schematic all the words and flags.
 */
export function wordsFromNg(
  argv: readonly string[],
  options: SchematicOptions,
  name: Name = 'add',
): string[] | undefined {
  const [, program = '', ...words] = argv;
  const at = words.findIndex((word) => ['add', 'generate', 'g'].includes(word));
  if (!/^(ng|nx)(\.js)?$/.test(basename(program)) || at < 0) return undefined;
  const rest = words.toSpliced(at, 1);
  const isOurs =
    words[at] === 'add'
      ? options.libraries === undefined
      : rest.some((word) => [name, `${OWN_NAME}:${name}`, `${OWN_NAME}:ng-add`].includes(word));
  return isOurs ? rest : undefined;
}

/** For a caller that has only options: another schematic, or another tool's runner. */
export function wordsFromOptions(options: SchematicOptions, name: Name = 'add'): string[] {
  const valuesOf = (key: string): string[] => [options[key] ?? []].flat().map(String);
  const flags = (name === 'add' ? addCommand() : removeCommand()).options.flatMap((option) =>
    valuesOf(option.attributeName()).map(
      (value) => `${option.long?.replace(/^--no-/, '--')}=${value}`,
    ),
  );
  return [...flags, ...valuesOf('libraries')];
}

export async function runFromSchematic(name: Name, options: SchematicOptions): Promise<void> {
  const words = wordsFromNg(process.argv, options, name);
  // Ending here keeps our exit code, and keeps ng from closing with "Nothing to be done".
  if (words) await exit(await main([name, ...words], 1));
  const code = await main([name, ...wordsFromOptions(options, name)]);
  if (code !== 0) throw new Error(`${OWN_NAME} ended with exit code ${code}. See above.`);
}
