import { oneLine } from '../system/text.js';
import { slice, type Styled } from './screen.js';

export const GREY = 8;

/** A choice's label, without the faint hint that may follow it. */
export function labelOf({ text, styles }: Styled): string {
  const last = styles.findLastIndex(
    ({ dim, color }, index) => !dim && color !== GREY && text[index] !== ' ',
  );
  return oneLine(last < 0 ? text : text.slice(0, last + 1));
}

/** A field's content, without its drawn caret and faint placeholder. */
export function inputOf(field: Styled): string {
  const start = field.text.search(/\S/);
  const { text, styles } = slice(field, Math.max(start, 0));
  const isPlaceholder = styles[0]?.highlighted && (text.trim().length === 1 || styles[1]?.dim);
  if (isPlaceholder) return '';
  const isTyped = (unit: string, index: number): boolean =>
    /[*▪•]/.test(unit) || !(styles[index]?.dim || (unit === '_' && styles[index]?.highlighted));
  return text.split('').filter(isTyped).join('').replace('█', '').trim();
}

/** Joins lines that a prompt wrapped itself. A full line was broken inside a word. */
export function joined(lines: readonly Styled[], isFull: (line: Styled) => boolean): Styled {
  const whole: Styled = { text: '', styles: [] };
  for (const line of lines) {
    const [lastStyle = whole.styles.at(-1)] = line.styles.slice(-1);
    whole.text += line.text;
    whole.styles.push(...line.styles);
    if (isFull(line) || !lastStyle) continue;
    whole.text += ' ';
    whole.styles.push(lastStyle);
  }
  return whole;
}
