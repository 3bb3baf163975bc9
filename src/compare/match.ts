import type { Item } from './snapshot.js';

/** From the surest sign that two items are the same one, to the weakest. */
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
  open: Set<number>,
  keyOf: (item: Item) => string | undefined,
): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const at of open) {
    const key = keyOf(items[at] as Item);
    if (key === undefined) continue;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(at);
  }
  return groups;
}

/** For each item before, its position among those after, where it is still there. */
export function matchItems(
  before: readonly Item[],
  after: readonly Item[],
): (number | undefined)[] {
  const matches = new Array<number | undefined>(before.length).fill(undefined);
  const [openBefore, openAfter] = [new Set(before.keys()), new Set(after.keys())];
  const shownFirst = (items: readonly Item[], group: number[]): number[] =>
    group.toSorted((a, b) => Number(items[a]?.shown === 0) - Number(items[b]?.shown === 0));
  for (const keyOf of KEYS) {
    const later = groupsOf(after, openAfter, keyOf);
    for (const [key, group] of groupsOf(before, openBefore, keyOf)) {
      const others = later.get(key) ?? [];
      // Where the counts differ, the order says nothing, so a hidden twin must not take a match.
      const isInOrder = group.length === others.length;
      const targets = isInOrder ? others : shownFirst(after, others);
      for (const [rank, at] of (isInOrder ? group : shownFirst(before, group)).entries()) {
        const target = targets[rank];
        if (target === undefined) break;
        matches[at] = target;
        openBefore.delete(at);
        openAfter.delete(target);
      }
    }
  }
  return matches;
}
