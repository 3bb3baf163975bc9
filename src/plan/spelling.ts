import { IntegrateError } from '../system/errors.js';
import type { Sources } from './requests.js';

const FEWEST_RELEASES = 20;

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

function isSlip(word: string, name: string, most: number): boolean {
  // Among short names, one other letter is another word.
  const isSwap = [...word].sort().join('') === [...name].sort().join('');
  return distance(word, name) <= (name.length > 6 ? most : name.length > 4 || isSwap ? 1 : 0);
}

/**
 * A slip may be a package too, and then often one that waits for just that slip. So only a package
 * with a long history is taken at its word. Returns the catalog name that such a one resembles.
 */
export async function checkSpelling(
  word: string,
  { catalog, registry }: Sources,
): Promise<string | undefined> {
  const near = (most: number): string | undefined =>
    catalog.find((entry) =>
      [entry.name, entry.package].some((name) => isSlip(word.toLowerCase(), name, most)),
    )?.name;
  if (near(2) === undefined) return undefined;
  const { length } = await registry.releases(word, '*');
  const meant = near(1) ?? (length === 0 ? near(2) : undefined);
  if (meant === undefined || length >= FEWEST_RELEASES) return meant;
  const otherwise = length > 0 ? ` If you do mean the package ${word}, write ${word}@latest.` : '';
  throw new IntegrateError(
    'unknown-library',
    `${word} is not in the catalog. Did you mean ${meant}?`,
    `Run: fam-integrate add ${meant}.${otherwise}`,
  );
}
