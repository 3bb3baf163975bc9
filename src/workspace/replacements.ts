import { posix } from 'node:path';
import type { Project } from './project.js';

/** The webpack builder also takes the older names. */
type Replacement = Partial<Record<'replace' | 'with' | 'src' | 'replaceWith', string>>;

/** For each build that has `fileReplacements`, the file that takes the place of each replaced one. */
export function replacementsOf({ targets }: Project): Map<string, string>[] {
  const { options = {}, configurations = {} } = targets.build ?? {};
  return [options, ...Object.values(configurations)]
    .map(({ fileReplacements = [] }) =>
      (fileReplacements as Replacement[]).map((pair): [string, string] => [
        posix.normalize(pair.replace ?? pair.src ?? ''),
        posix.normalize(pair.with ?? pair.replaceWith ?? ''),
      ]),
    )
    .filter((pairs) => pairs.length > 0)
    .map((pairs) => new Map(pairs));
}
