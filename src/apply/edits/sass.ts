import { outline } from '../../undo/outline.js';
import { cutItem } from '../../undo/splice.js';

const USE = /^@(use|forward)"/;

/** Moves every `@use` above the first rule, as Sass requires. */
export function hoistUses(scss: string): string {
  const sheet = outline(scss, 'style');
  const firstRule = sheet.items.findIndex(
    ({ head, isComment }) => !isComment && !USE.test(head) && !/^(\$|@charset)/.test(head),
  );
  const late =
    firstRule < 0 ? undefined : sheet.items.slice(firstRule).find(({ head }) => USE.test(head));
  if (!late) return scss;
  const end = sheet.items.slice(0, firstRule).findLast(({ isComment }) => !isComment)?.end;
  const [use, rest] = [scss.slice(late.start, late.end), cutItem(scss, sheet, late)];
  const whole = use.endsWith(';') ? use : `${use};`;
  return hoistUses(
    end === undefined ? `${whole}\n${rest}` : `${rest.slice(0, end)}\n${whole}${rest.slice(end)}`,
  );
}
