// Parses the scripts of a package.
import { posix } from 'node:path';
import { parse } from '@babel/parser';
import type { Statement } from '@babel/types';
import type { PackageContents } from '../registry/contents.js';

// These bound the time that a very large package adds to a plan.
const MAX_WHOLE_FILE = 200_000;
const MAX_FOLLOWED_CHARACTERS = 1_000_000;

/** Code that does not parse has no statements. */
export function statementsOf(code: string): Statement[] {
  try {
    // Recovering from errors would take seconds on a long text that is not JavaScript.
    return parse(code, {
      sourceType: 'unambiguous',
      allowReturnOutsideFunction: true,
      allowUndeclaredExports: true,
      attachComment: false,
    }).program.body;
  } catch {
    return [];
  }
}

/** Bundlers put all imports first, so a bundle is parsed only up to the blank line after them. */
function importSection(path: string, code: string): string {
  if (!path.startsWith('fesm') && code.length <= MAX_WHOLE_FILE) return code;
  const start = code.startsWith('import ') ? 0 : code.indexOf('\nimport ');
  const end = code.indexOf('\n\n', start + 1);
  return start < 0 || end > MAX_WHOLE_FILE ? '' : code.slice(0, end < 0 ? MAX_WHOLE_FILE : end);
}

/** The modules of other packages that these scripts import, also through files of their own package. */
export function importedModules(
  { texts }: PackageContents,
  scripts: Iterable<string>,
): Set<string> {
  const modules = new Set<string>();
  const files = new Set(scripts);
  let room = MAX_FOLLOWED_CHARACTERS;
  for (const file of files) {
    const code = room > 0 ? importSection(file, texts.get(file) ?? '') : '';
    room -= code.length;
    for (const statement of statementsOf(code)) {
      const specifier = 'source' in statement ? statement.source?.value : undefined;
      if (specifier?.startsWith('.')) files.add(posix.join(posix.dirname(file), specifier));
      else if (specifier) modules.add(specifier);
    }
  }
  return modules;
}
