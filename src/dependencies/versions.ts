// Versions of any ecosystem: 1.2.3-rc.1, v1.2, 2.0rc1, 2024.1, 0.0.0-20240101000000-abcdef.
export interface Version {
  /** At least major, minor and patch. */
  release: number[];
  /** What follows the numbers, without separators and build metadata. */
  suffix: string;
}

const VERSION =
  /^v?(\d+(?:\.\d+)*)([-_.][\w.-]+|(?:a|b|c|rc|alpha|beta|post|dev)\d*(?:\.\w+)*)?(?:\+.*)?$/;

export function parseVersion(text: string): Version | undefined {
  const [, numbers, suffix = ''] = VERSION.exec(text.trim().toLowerCase()) ?? [];
  if (numbers === undefined) return undefined;
  const release = numbers.split('.').map(Number);
  while (release.length < 3) release.push(0);
  return { release, suffix: suffix.replace(/[-_.]/g, '') };
}

export function compareNumbers(one: readonly number[], other: readonly number[]): number {
  const longer = one.length > other.length ? one : other;
  return longer.map((_, index) => (one[index] ?? 0) - (other[index] ?? 0)).find(Boolean) ?? 0;
}

function suffixRank({ suffix }: Version): number {
  if (suffix === '') return 0;
  return suffix.startsWith('post') ? 1 : -1;
}

/** Sorts oldest first. A text that is not a version sorts before all versions. */
export function compareVersions(oneText: string, otherText: string): number {
  const [one, other] = [parseVersion(oneText), parseVersion(otherText)];
  if (!one && !other) return oneText.localeCompare(otherText, 'en');
  if (!one || !other) return one ? 1 : -1;
  return (
    compareNumbers(one.release, other.release) ||
    suffixRank(one) - suffixRank(other) ||
    one.suffix.localeCompare(other.suffix, 'en', { numeric: true })
  );
}

export function newest(versions: readonly string[]): string | undefined {
  return versions.toSorted(compareVersions).at(-1);
}
