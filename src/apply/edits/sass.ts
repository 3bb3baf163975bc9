import { atRulesIn } from '../../code/stylesheet.js';
import { outline, type Item } from '../../undo/outline.js';
import { cutItem } from '../../undo/splice.js';

/** Moves every `@use` above the first rule, as Sass requires. */
export function hoistUses(scss: string): string {
  const sheet = outline(scss, 'style');
  const atRules = new Map(atRulesIn('', scss).map(({ start, name }) => [start, name]));
  const isUse = ({ start }: Item): boolean => ['use', 'forward'].includes(atRules.get(start) ?? '');
  const mayPrecedeUse = (item: Item): boolean =>
    item.isComment || item.head.startsWith('$') || atRules.get(item.start) === 'charset';
  const firstRule = sheet.items.findIndex((item) => !isUse(item) && !mayPrecedeUse(item));
  const late = firstRule < 0 ? undefined : sheet.items.slice(firstRule).find(isUse);
  if (!late) return scss;
  const end = sheet.items.slice(0, firstRule).findLast(({ isComment }) => !isComment)?.end;
  const [use, rest] = [scss.slice(late.start, late.end), cutItem(scss, sheet, late)];
  const whole = use.endsWith(';') ? use : `${use};`;
  return hoistUses(
    end === undefined ? `${whole}\n${rest}` : `${rest.slice(0, end)}\n${whole}${rest.slice(end)}`,
  );
}
