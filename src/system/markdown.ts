import { oneLine } from './text.js';

/** One line that Markdown shows as it is: no tag, link or code span can form. */
export function asMarkdownText(text: string): string {
  return oneLine(text).replace(/[\\<[`*]/g, '\\$&');
}

export function unescapedMarkdown(markdown: string): string {
  return markdown.replace(/\\([^\w\s]|_)/g, '$1');
}

/** The letters and digits alone, which survive a formatter's wrapping and escaping. */
export function wordsOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, '');
}
