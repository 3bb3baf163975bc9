import { tryParse } from '../code/source.js';
import { importsOf } from '../code/type-imports.js';
import { usedNames } from '../code/usage.js';
import { anchorOf, labelOf, type ItemEdit } from './difference.js';
import { namedGroups, outline, type Group, type Item, type Syntax } from './outline.js';
import { cutItem, insertItem } from './splice.js';

export interface RevertRules {
  /** Whether other code now depends on an added item. */
  isNeeded?: (added: string) => boolean;
  /** Also takes out what the user has changed. */
  force?: boolean;
}

export interface Reverted {
  text: string;
  /** The current text of the added items that were kept. */
  kept: string[];
}

function isImport({ in: path, added = '' }: ItemEdit): boolean {
  return path === '' ? /^import\b/.test(added) : /^import\S*from"\S*$/.test(path);
}

/** The local names that an added import, or an added part of one, binds. */
function importedNames({ in: path, added = '' }: ItemEdit): string[] {
  const source = tryParse('', path === '' ? added : `import { ${added}\n} from '';`);
  return (source ? importsOf(source) : []).flatMap(({ specifiers }) =>
    specifiers.map(({ local }) => local.name),
  );
}

class Reverter {
  readonly kept: string[] = [];

  constructor(
    public text: string,
    private readonly syntax: Syntax,
    private readonly rules: RevertRules,
  ) {}

  private groupAt(path: string): Group | undefined {
    const names = path === '' ? [] : path.split(' ');
    return names.reduce<Group | undefined>(
      (group, name) => group && namedGroups(group).get(name),
      outline(this.text, this.syntax),
    );
  }

  /** An import stays while the file still uses a name that it binds. */
  private isNeeded(edit: ItemEdit & { added: string }): boolean {
    if (this.syntax !== 'code' || !isImport(edit))
      return this.rules.isNeeded?.(edit.added) ?? false;
    const source = tryParse('', this.text);
    // In a file that does not parse, any name may be in use.
    if (!source) return true;
    const { values, types } = usedNames(source.program);
    return importedNames(edit).some((name) => values.has(name) || types.has(name));
  }

  undo(edit: ItemEdit): void {
    const group = this.groupAt(edit.in);
    if (!group) return;
    if (edit.added === undefined) return this.putBack(edit, group);
    const [ours] = outline(edit.added, this.syntax).items;
    if (!ours) return;

    const duplicates = group.items.filter(({ key }) => key === ours.key);
    const found =
      edit.follows === undefined
        ? duplicates[0]
        : duplicates.find(
            (item) => anchorOf(group.items[group.items.indexOf(item) - 1]) === edit.follows,
          );
    if (found && !this.isNeeded({ ...edit, added: edit.added }))
      return this.takeOut(edit, group, found);
    const label = labelOf(ours);
    // A bare pair of brackets may be any entry of a list.
    const changed =
      found ??
      group.items.find((item) =>
        label ? labelOf(item) === label : item.head === ours.head && /\w/.test(item.head),
      );
    if (!changed || (!found && duplicates.length > 0)) return;
    const isShared = this.syntax === 'json' || isImport(edit);
    if (isShared && edit.removed === undefined && ours.groups.length > 0)
      return this.undoInside(edit, ours);
    if (this.rules.force && !found) return this.takeOut(edit, group, changed);
    if (!isImport(edit)) this.kept.push(this.text.slice(changed.start, changed.end));
  }

  private takeOut({ removed }: ItemEdit, group: Group, item: Item): void {
    this.text =
      removed === undefined
        ? cutItem(this.text, group, item)
        : this.text.slice(0, item.start) + removed + this.text.slice(item.end);
  }

  /**
   * Others have added to a list that we created. It is removed only if nothing else is left in it.
   */
  private undoInside(edit: ItemEdit, ours: Item): void {
    const inner = [edit.in, ours.head].filter(Boolean).join(' ');
    for (const { start, end } of ours.groups[0]?.items ?? [])
      this.undo({ in: inner, added: edit.added?.slice(start, end) });
    const group = this.groupAt(edit.in);
    const item = group?.items.find(({ head }) => head === ours.head);
    if (group && item?.key === ours.head && !/^import\w+,/.test(ours.head))
      this.text = cutItem(this.text, group, item);
  }

  private putBack({ removed = '', follows, comma = false }: ItemEdit, group: Group): void {
    const [old] = outline(removed, this.syntax).items;
    if (!old) return;
    const label = labelOf(old);
    const mayRepeat = this.syntax === 'markup' || this.syntax === 'lines';
    const isBack = group.items.some(
      (item) => item.key === old.key || (label !== undefined && labelOf(item) === label),
    );
    if (isBack && !mayRepeat) return;
    const previous =
      follows === ''
        ? undefined
        : (group.items.findLast((item) => anchorOf(item) === follows) ?? group.items.at(-1));
    this.text = insertItem(this.text, group, previous, removed, comma);
  }
}

/** Undoes edits in a file that may have changed since, and leaves every other byte alone. */
export function revert(
  text: string,
  edits: readonly ItemEdit[],
  syntax: Syntax,
  rules: RevertRules = {},
): Reverted {
  const reverter = new Reverter(text, syntax, rules);
  const backwards = edits.toReversed();
  // Imports are undone last, when it is known which names are still used.
  for (const edit of [...backwards.filter((own) => !isImport(own)), ...backwards.filter(isImport)])
    reverter.undo(edit);
  return { text: reverter.text, kept: reverter.kept };
}
