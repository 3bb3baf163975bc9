// The bounds in these patterns keep an unclosed mark from costing a pass over the whole page.
export const MARKUP =
  /\\[^\n]|`+|<|\{[%/"'`]|!?\[|\]\(|https?:\/\/|^ {0,40}:::|(?<=\n\n|^\n)(?: {4}|\t)/gm;
export const CODE_SPAN = /(`+)(?!`)(?:[^\n]|\n(?! *\n)){1,1000}?(?<!`)\1(?!`)/y;
export const INDENTED_CODE = /(?: {4}|\t).*(?:\n+(?: {4}|\t).*){0,2000}/y;
export const BARE_URL = /<https?:\/\/[^\s<>]+>|https?:\/\/[^\s<>`"'()[\]]*[^\s<>`"'()[\].,;:!?*]/y;
export const DIRECTIVE = / *:{3,} ?([\w-]*)(.*)/y;
export const STRING_EXPRESSION = /\{(["'`])[^"'`<\n]{0,200}\1\}/y;
const TARGET = String.raw`\(\s{0,9}(<[^<>\n]{0,2000}>|(?:[^\s()]|\([^\s()]{0,200}\)){0,2000})(?:\s{1,9}(?:"[^"\n]{0,300}"|'[^'\n]{0,300}'))?\s{0,9}\)`;
export const LINK = new RegExp(
  String.raw`(!?)\[((?:[^[\]]|\[[^[\]]{0,300}\]){0,500})\]${TARGET}`,
  'y',
);
export const LINK_END = new RegExp(String.raw`\]${TARGET}`, 'y');
export const DEFINITION = /(\[[^^[\]\n][^[\]\n]{0,300}\]:)\s{0,9}(\S+)(?= *$| +["'(])/my;

/** Escapes a mark that turned out to open nothing, so that it is not read as markup. */
export function asText(mark: string, following: string): string {
  if (mark === '<' && !/[\s=\d]/.test(following)) return '\\<';
  return mark === '](' ? ']\\(' : mark;
}
