import type { RecipeDefinition } from '../recipes/definition.js';
import { IntegrateError } from '../system/errors.js';

/** Insertions, deletions, changes and swaps of neighbours. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, at) => at)];
  const cell = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const swapped =
        a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cell(i - 2, j - 2) + 1 : Infinity;
      row.push(
        Math.min(
          cell(i - 1, j) + 1,
          cell(i, j - 1) + 1,
          cell(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]),
          swapped,
        ),
      );
    }
  }
  return cell(a.length, b.length);
}

function isSlip(word: string, name: string): boolean {
  // Among short names, one other letter is another word.
  const isSwap = [...word].sort().join('') === [...name].sort().join('');
  return distance(word, name) <= (name.length > 4 || isSwap ? 1 : 0);
}

/** A slip may be a package too, and then often one that waits for just that slip. */
export function refuseMisspelt(word: string, catalog: readonly RecipeDefinition[]): void {
  const meant = catalog.find((entry) =>
    [entry.name, entry.package].some((name) => isSlip(word.toLowerCase(), name)),
  );
  if (!meant) return;
  throw new IntegrateError(
    'unknown-library',
    `${word} is not in the catalog. Did you mean ${meant.name}?`,
    `Run: fam-integrate add ${meant.name}. If you do mean the package ${word}, write ${word}@latest.`,
  );
}
