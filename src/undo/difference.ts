import { diffArrays } from 'diff';
import { z } from 'zod';
import { namedGroups, outline, type Group, type Item, type Syntax } from './outline.js';

const ANCHOR_LENGTH = 80;

export const itemEditSchema = z.object({
  /** The names of the groups that lead to the item, separated by spaces. */
  in: z.string(),
  added: z.string().optional(),
  removed: z.string().optional(),
  /** The item before it. This is stored if the item's own text does not identify its position. */
  follows: z.string().optional(),
  /** Whether the removed item was in a comma-separated list. */
  comma: z.boolean().optional(),
});

/** One item that was added, removed, or put in the place of another. */
export type ItemEdit = z.infer<typeof itemEditSchema>;

export function anchorOf(item: Item | undefined): string {
  return item?.head.slice(0, ANCHOR_LENGTH) ?? '';
}

/** A property's name, so that a new value counts as a replacement. */
export function labelOf({ head }: Item): string | undefined {
  return /^("[^"]*"|[\w$-]+):/.exec(head)?.[1];
}

function take(items: Item[], matches: (item: Item) => boolean): Item | undefined {
  const at = items.findIndex(matches);
  return at < 0 ? undefined : items.splice(at, 1)[0];
}

/** Finds the removed and the added items, and maps each unchanged old item to its new one. */
function compare(
  was: Group,
  now: Group,
): { removed: Item[]; added: Item[]; same: Map<Item, Item> } {
  const [olds, news] = [[...was.items], [...now.items]];
  const [removed, added, same] = [[] as Item[], [] as Item[], new Map<Item, Item>()];
  for (const run of diffArrays(
    olds.map(({ key }) => key),
    news.map(({ key }) => key),
  )) {
    const [left, right] = [
      run.added ? [] : olds.splice(0, run.count),
      run.removed ? [] : news.splice(0, run.count),
    ];
    if (run.added) added.push(...right);
    else if (run.removed) removed.push(...left);
    else left.forEach((item, at) => same.set(item, right[at] as Item));
  }
  return { removed, added, same };
}

/** Maps each new item to its old one, if it is unchanged or changed only inside its brackets. */
export function pairItems(was: Group, now: Group): Map<Item, Item> {
  const { removed, added, same } = compare(was, now);
  for (const old of removed) {
    const item = take(added, ({ key }) => key === old.key);
    if (item) same.set(old, item);
  }
  for (const old of removed.filter((item) => !same.has(item))) {
    const item = take(
      added,
      ({ head, groups }) => head === old.head && groups.length === old.groups.length,
    );
    if (item) same.set(old, item);
  }
  return new Map([...same].map(([old, item]) => [item, old]));
}

function editsIn(was: Group, now: Group, path: string[], texts: [string, string]): ItemEdit[] {
  const { removed, added, same } = compare(was, now);
  const textOf = (side: 0 | 1, { start, end }: Item): string => texts[side].slice(start, end);
  const names = new Map([...namedGroups(now)].map(([name, group]) => [group, name]));
  const place = { in: path.join(' ') };
  const edits: ItemEdit[] = [];
  const pairUp = (
    matches: (old: Item, item: Item) => boolean,
    then: (old: Item, item: Item) => void,
  ): void => {
    for (const old of removed.filter((item) => !same.has(item))) {
      const item = take(added, (other) => matches(old, other));
      if (!item) continue;
      same.set(old, item);
      then(old, item);
    }
  };

  // An item that only moved is not an edit.
  pairUp(
    (old, item) => old.key === item.key,
    () => undefined,
  );
  pairUp(
    (old, item) => old.head === item.head && old.groups.length === item.groups.length,
    (old, item) =>
      item.groups.forEach((group, at) =>
        edits.push(
          ...editsIn(old.groups[at] as Group, group, [...path, names.get(group) as string], texts),
        ),
      ),
  );
  pairUp(
    (old, item) => labelOf(old) !== undefined && labelOf(old) === labelOf(item),
    (old, item) => edits.push({ ...place, added: textOf(1, item), removed: textOf(0, old) }),
  );

  // Edits are undone in reverse order, so each one's anchor is still there.
  const comma =
    was.items.some((item) => item.comma !== undefined) ||
    /[[(]/.test(texts[0][was.start - 1] ?? '') ||
    undefined;
  const lost = removed
    .filter((item) => !same.has(item))
    .map((old): ItemEdit => {
      const previous = was.items[was.items.indexOf(old) - 1];
      const isList =
        comma ?? (/^"[^"]*":|^[\w$]+:/.test(old.head) && texts[0][old.end - 1] !== ';');
      return {
        ...place,
        removed: textOf(0, old),
        follows: anchorOf(previous),
        ...(isList && !old.isComment ? { comma: true } : {}),
      };
    });
  const gained = added.map((item): ItemEdit => {
    const hasDuplicate = now.items.some((other) => other !== item && other.key === item.key);
    const follows = anchorOf(now.items[now.items.indexOf(item) - 1]);
    return { ...place, added: textOf(1, item), ...(hasDuplicate ? { follows } : {}) };
  });
  return [...lost.toReversed(), ...gained, ...edits];
}

export function editsBetween(before: string, after: string, syntax: Syntax): ItemEdit[] {
  return editsIn(outline(before, syntax), outline(after, syntax), [], [before, after]);
}
