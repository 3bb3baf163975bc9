import { stripVTControlCharacters } from 'node:util';

/** Third-party text without terminal control codes and bidirectional overrides. */
export function printable(text: string): string {
  return stripVTControlCharacters(text)
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, '');
}

export function oneLine(text: string): string {
  return printable(text).replace(/\s+/g, ' ').trim();
}

export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

/** Formats a list, as in "a, b, c and 4 more". */
export function listed(items: readonly string[], max: number = 8): string {
  const shown = items.slice(0, max).join(', ');
  return items.length > max ? `${shown} and ${items.length - max} more` : shown;
}

/** A package or library name as one harmless path segment. */
export function slug(name: string): string {
  return name.replace(/[^\w.+-]+/g, '-').replace(/^[-.]+/, '') || 'library';
}

/** The few lines of a tool's output that say what went wrong. */
export function errorExcerpt(output: string, max: number = 8): string {
  const lines = printable(output)
    .split('\n')
    .filter((line) => line.trim() !== '' && !/^\s+at /.test(line));
  const first = lines.findIndex((line) => /\[ERROR\]|^\s*(?:\S+ )?(?:\w*error|err_)/i.test(line));
  const excerpt = first < 0 ? lines.slice(-max) : lines.slice(first, first + max);
  return excerpt.map((line) => shorten(line.trimEnd(), 240)).join('\n');
}

/** Quotes any text as one word for this system's shell. On Windows that is PowerShell. */
export function quotedWord(word: string): string {
  return `'${word.replaceAll("'", process.platform === 'win32' ? "''" : "'\\''")}'`;
}

/** The same, with quotes only where they are needed. */
export function shellWord(word: string): string {
  const isPlain =
    /^[\w@./:=-]+$/.test(word) && !(process.platform === 'win32' && word.startsWith('@'));
  return isPlain ? word : quotedWord(word);
}

/** A regular expression's source that matches just this text. */
export function escaped(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}
