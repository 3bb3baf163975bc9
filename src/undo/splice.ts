import type { Group, Item } from './outline.js';

function without(text: string, start: number, end: number): string {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  const [indent, rest] = [/(?<=^|\n)[ \t]*$/.exec(before), /^[ \t]*(?:\r?\n|$)/.exec(after)];
  if (!indent || !rest) {
    const closes = rest !== null || /^\s*[)\]}]/.test(after);
    return closes ? before.replace(/[ \t]+$/, '') + after : before + after.replace(/^[ \t]+/, '');
  }
  const [above, below] = [before.slice(0, indent.index), after.slice(rest[0].length)];
  // Remove the blank line that separated the item too.
  if (above === '') return below.replace(/^\n/, '');
  return (/^(\n|$)/.test(below) ? above.replace(/\n\n$/, '\n') : above) + below;
}

/** Removes an item with its comma, and its line if nothing else is on it. */
export function cutItem(text: string, group: Group, item: Item): string {
  if (group.items.length === 1 && group.start > 0) {
    const rest =
      text.slice(group.start, item.start) + text.slice((item.comma ?? item.end - 1) + 1, group.end);
    if (rest.trim() === '') return text.slice(0, group.start) + text.slice(group.end);
  }
  if (item.comma !== undefined) return without(text, item.start, item.comma + 1);
  const cut = without(text, item.start, item.end);
  const code = group.items.filter(({ isComment }) => !isComment);
  const comma = code.at(-1) === item ? code.at(-2)?.comma : undefined;
  return comma === undefined ? cut : cut.slice(0, comma) + cut.slice(comma + 1);
}

/** Inserts an item after `previous`, or first in the group. */
export function insertItem(
  text: string,
  group: Group,
  previous: Item | undefined,
  item: string,
  isListed: boolean,
): string {
  const neighbour = previous ?? group.items[0];
  const indent = /\n[ \t]*$/.exec(text.slice(0, neighbour?.start ?? 0))?.[0];
  const gap = indent ?? (isListed ? ' ' : '\n');
  const put = (at: number, added: string): string => text.slice(0, at) + added + text.slice(at);
  // A line comment would swallow what follows it.
  const own = item.startsWith('//') ? `${item}\n` : item;
  if (!neighbour) return put(group.start, own);
  const follower = group.items.slice(previous ? group.items.indexOf(previous) + 1 : 0);
  if (follower[0]) {
    const needsComma = isListed && follower.some(({ isComment }) => !isComment);
    const ownGap = item.startsWith('//') ? (indent ?? '\n') : gap;
    if (needsComma || !isListed)
      return put(follower[0].start, `${item}${needsComma ? ',' : ''}${ownGap}`);
  }
  const last = isListed ? group.items.findLast(({ isComment }) => !isComment) : neighbour;
  if (!last) return put(group.start, `${own}${gap}`);
  if (last.comma !== undefined) return put(last.comma + 1, `${gap}${own}${isListed ? ',' : ''}`);
  return put(last.end, `${isListed ? ',' : ''}${gap}${own}`);
}
