import { indentAt, tryParse } from '../../code/source.js';
import { pairItems } from '../../undo/difference.js';
import { keyOf, outline, type Group, type Item, type Syntax } from '../../undo/outline.js';
import { indentUnit, reindented } from './indentation.js';

/** Builds the rewritten file, using the original text for every unchanged item. */
class LayoutMerger {
  constructor(
    private readonly original: string,
    private readonly rewritten: string,
  ) {}

  private item(old: Item, item: Item): string {
    let [text, at] = ['', old.start];
    for (const [index, group] of old.groups.entries()) {
      text += this.original.slice(at, group.start) + this.group(group, item.groups[index] as Group);
      at = group.end;
    }
    return text + this.original.slice(at, old.end);
  }

  group(was: Group, now: Group): string {
    const { original, rewritten } = this;
    if (keyOf(was) === keyOf(now)) return original.slice(was.start, was.end);
    const [first, last] = [was.items[0], was.items.at(-1)];
    if (!first || !last || now.items.length === 0)
      return reindented(rewritten, now, indentAt(original, was.start), indentUnit(original));

    const originalOf = pairItems(was, now);
    const indent = indentAt(original, last.start);
    const parts = now.items.map((item, index) => {
      const [old, previous] = [originalOf.get(item), now.items[index - 1]];
      // Reindenting a template literal would change its value.
      const own = rewritten.slice(item.start, item.end);
      const text = old
        ? this.item(old, item)
        : own.includes('`')
          ? own
          : reindented(rewritten, item, indent, indentUnit(original));
      if (!previous) return text;

      const gap = rewritten.slice(previous.end, item.start);
      const oldPrevious = old && was.items[was.items.indexOf(old) - 1];
      if (old && oldPrevious && oldPrevious === originalOf.get(previous))
        return original.slice(oldPrevious.end, old.start) + text;
      const oldSpace = /\s*$/.exec(original.slice(was.start, (old ?? last).start))?.[0] ?? '';
      const space = /\s*$/.exec(gap)?.[0] ?? '';
      const ownLine =
        old && oldPrevious ? oldSpace : `${space.replace(/[^\n]/g, '') || '\n'}${indent}`;
      return gap.trimEnd() + (oldSpace.includes('\n') ? ownLine : space) + text;
    });
    return (
      original.slice(was.start, first.start) + parts.join('') + original.slice(last.end, was.end)
    );
  }
}

const LAYOUT_KEYS = new Set(['start', 'end', 'loc', 'extra']);

/** A script's syntax tree as JSON, without positions and formatting. */
function syntaxTreeKey(code: string): string | undefined {
  const program = tryParse('', code)?.program;
  return (
    program &&
    JSON.stringify(program, (key, value: unknown) => (LAYOUT_KEYS.has(key) ? undefined : value))
  );
}

/** The code of `rewritten`, with the text of `original` for each statement, rule or tag that both have. */
export function keepItemLayout(original: string, rewritten: string, syntax: Syntax): string {
  const now = outline(rewritten, syntax);
  const merged = new LayoutMerger(original, rewritten).group(outline(original, syntax), now);
  const treeKey = syntax === 'code' ? syntaxTreeKey(rewritten) : undefined;
  const isSame =
    syntax === 'code'
      ? treeKey !== undefined && treeKey === syntaxTreeKey(merged)
      : keyOf(outline(merged, syntax)) === keyOf(now);
  return isSame ? merged : rewritten;
}
