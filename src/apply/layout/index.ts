import { syntaxOf } from '../../undo/outline.js';
import { keepItemLayout } from './items.js';
import { keepJsonLayout } from './json.js';
import { lostLines } from './lines.js';

/** Comparing files larger than this line by line could take minutes, and nobody lays them out by hand. */
const MAX_LENGTH = 500_000;

export function isJsonFile(file: string): boolean {
  return syntaxOf(file) === 'json' || /(^|\/)\.\w+rc$/.test(file);
}

/** Undoes what a rewrite of a whole file did to the parts that it meant to leave. */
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
