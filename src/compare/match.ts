import type { Item } from './snapshot.js';

/** Keys for matching an item before with an item after, from the most reliable to the least. */
const KEYS: ((item: Item) => string | undefined)[] = [
  ({ path, name, text }) => `${path} ${name} ${text}`,
  ({ path, text }) => `${path} ${text}`,
  // A library may wrap the app, or a part of it, in an element of its own.
  ({ role, name, text }) => `${role} ${name} ${text}`,
  ({ text }) => text || undefined,
  ({ path, name }) => `${path} ${name}`,
  ({ path }) => path,
  ({ role, name }) => `${role} ${name}`,
];

function groupsOf(
  items: readonly Item[],
  unmatched: Set<number>,
  keyOf: (item: Item) => string | undefined,
): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const at of unmatched) {
    const key = keyOf(items[at] as Item);
    if (key === undefined) continue;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(at);
  }
  return groups;
}

/** For each item in `before`, its index in `after`, or undefined if it is gone. */
export function matchItems(
  before: readonly Item[],
  after: readonly Item[],
): (number | undefined)[] {
  const matches = new Array<number | undefined>(before.length).fill(undefined);
  const [unmatchedBefore, unmatchedAfter] = [new Set(before.keys()), new Set(after.keys())];
  const shownFirst = (items: readonly Item[], group: number[]): number[] =>
    group.toSorted((a, b) => Number(items[a]?.shown === 0) - Number(items[b]?.shown === 0));
  for (const keyOf of KEYS) {
    const later = groupsOf(after, unmatchedAfter, keyOf);
    for (const [key, group] of groupsOf(before, unmatchedBefore, keyOf)) {
      const others = later.get(key) ?? [];
      // If the counts differ, order is no guide. Match visible items first, so that a hidden
      // duplicate cannot take their place.
      const isInOrder = group.length === others.length;
      const targets = isInOrder ? others : shownFirst(after, others);
      for (const [rank, at] of (isInOrder ? group : shownFirst(before, group)).entries()) {
        const target = targets[rank];
        if (target === undefined) break;
        matches[at] = target;
        unmatchedBefore.delete(at);
        unmatchedAfter.delete(target);
      }
    }
  }
  return matches;
}
