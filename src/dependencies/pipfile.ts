import { dirname } from 'node:path';
import { isJsonObject, valueAt } from '../system/json.js';
import type { Declared } from './dependency.js';
import {
  parseJsonObject,
  parseToml,
  projectFile,
  tableAt,
  textAt,
  type ProjectFile,
} from './project-file.js';
import { guessFromSpecifiers, normalName } from './python-requirement.js';

const SETTINGS = ['source', 'requires', 'scripts', 'pipenv'];

/** Any other table is a category of packages, and all but `packages` are for development. */
export async function readPipfile(file: ProjectFile): Promise<Declared[]> {
  const lockFile = projectFile(dirname(file.path), 'Pipfile.lock');
  const lock = lockFile?.text.trim() ? parseJsonObject(lockFile) : {};
  const locked = new Map(
    Object.values(lock)
      .flatMap((category) => Object.entries(tableAt(category)))
      .map(([name, entry]) => [normalName(name), textAt(entry, 'version')]),
  );
  return Object.entries(await parseToml(file))
    .filter(([category, table]) => !SETTINGS.includes(category) && isJsonObject(table))
    .flatMap(([category, table]) =>
      Object.entries(tableAt(table))
        .filter(([, given]) => valueAt(given, ['path']) === undefined)
        .map(([spelling, given]) => {
          const name = normalName(spelling);
          const pin = locked.get(name);
          const guess = guessFromSpecifiers(
            pin ?? textAt(given) ?? textAt(given, 'version') ?? '*',
          );
          const source = pin && lockFile ? lockFile.name : file.name;
          return { name, ...guess, isDev: category !== 'packages', source };
        }),
    );
}
