import { basename } from 'node:path';
import { OWN_NAME } from '../system/own-package.js';
import { addCommand, removeCommand } from './flags.js';
import { exit, main } from './main.js';

export type SchematicOptions = Record<string, unknown>;
type Name = 'add' | 'remove';

/**
 * The arguments after `add` or `generate`, if the user ran us that way under ng or nx. The first
 * one that is not a flag names this package. They come from argv, because `ng add` does not pass
 * them all to a schematic.
 */
export function argumentsFromNg(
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

/** Builds arguments from options, for callers such as another schematic. */
export function argumentsFromOptions(options: SchematicOptions, name: Name = 'add'): string[] {
  const valuesOf = (key: string): string[] => [options[key] ?? []].flat().map(String);
  const flags = (name === 'add' ? addCommand() : removeCommand()).options.flatMap((option) =>
    valuesOf(option.attributeName()).map(
      (value) => `${option.long?.replace(/^--no-/, '--')}=${value}`,
    ),
  );
  return [...flags, ...valuesOf('libraries')];
}

export async function runFromSchematic(name: Name, options: SchematicOptions): Promise<void> {
  const words = argumentsFromNg(process.argv, options, name);
  // Exiting here keeps our exit code, and stops ng from printing "Nothing to be done".
  if (words) await exit(await main([name, ...words], 1));
  const code = await main([name, ...argumentsFromOptions(options, name)]);
  if (code !== 0) throw new Error(`${OWN_NAME} ended with exit code ${code}. See above.`);
}
