import { IntegrateError } from '../system/errors.js';
import type { Sources } from './requests.js';

const MIN_RELEASES = 20;

/** The Damerau-Levenshtein distance: insertions, deletions, substitutions and swaps of neighbors. */
function editDistance(a: string, b: string): number {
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

function isTypo(word: string, name: string, maxDistance: number): boolean {
  // In a short name, one different letter usually makes a different word.
  const isSwap = [...word].sort().join('') === [...name].sort().join('');
  return (
    editDistance(word, name) <= (name.length > 6 ? maxDistance : name.length > 4 || isSwap ? 1 : 0)
  );
}

/**
 * A misspelled name may be a package too, often a typosquatting one. So a name close to a catalog
 * name is accepted only if it has many releases. Returns the catalog name that it resembles.
 */
export async function checkSpelling(
  word: string,
  { catalog, registry }: Sources,
): Promise<string | undefined> {
  const near = (maxDistance: number): string | undefined =>
    catalog.find((entry) =>
      [entry.name, entry.package].some((name) => isTypo(word.toLowerCase(), name, maxDistance)),
    )?.name;
  if (near(2) === undefined) return undefined;
  const { length } = await registry.releases(word, '*');
  const meant = near(1) ?? (length === 0 ? near(2) : undefined);
  if (meant === undefined || length >= MIN_RELEASES) return meant;
  const otherwise = length > 0 ? ` If you do mean the package ${word}, write ${word}@latest.` : '';
  throw new IntegrateError(
    'unknown-library',
    `${word} is not in the catalog. Did you mean ${meant}?`,
    `Run: fam-integrate add ${meant}.${otherwise}`,
  );
}
