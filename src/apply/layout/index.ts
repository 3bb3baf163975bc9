import { syntaxOf } from '../../undo/outline.js';
import { keepItemLayout } from './items.js';
import { keepJsonLayout } from './json.js';
import { lostLines } from './lines.js';

/** Diffing a larger file could take minutes, and such a file is generated anyway. */
const MAX_LENGTH = 500_000;

export function isJsonFile(file: string): boolean {
  return syntaxOf(file) === 'json' || /(^|\/)\.\w+rc$/.test(file);
}

/** Restores the original formatting of the parts that a whole-file rewrite did not mean to change. */
export function keepLayout(file: string, original: string, rewritten: string): string {
  const syntax = isJsonFile(file) ? 'json' : syntaxOf(file);
  if (syntax === 'lines' || Math.max(original.length, rewritten.length) > MAX_LENGTH)
    return rewritten;
  const lost = lostLines(original, rewritten);
  if (lost === 0) return rewritten;
  if (syntax === 'json') return keepJsonLayout(original, rewritten);
  const kept = keepItemLayout(original, rewritten, syntax);
  return lostLines(original, kept) < lost ? kept : rewritten;
}
