import { oneLine, shorten } from '../../system/text.js';

const MAX_SAMPLE_CHARACTERS = 900;

export function isInternal(name: string, comment: string): boolean {
  return /^[_ɵ#]/.test(name) || /@(internal|docs-private|private|hidden|ignore)\b/.test(comment);
}

export function isDeprecated(comment: string): boolean {
  return /@deprecated\b/.test(comment);
}

/** The first sentence of the description. */
export function summaryOf(comment: string): string {
  const [description = ''] = comment
    .replace(/@(description|summary)\b/, '')
    .replace(/^\s*@(name|category|module|group)\b.*$/gm, '')
    .trim()
    .split(/(?:^|\n)\s*@|\n\s*\n|```/);
  const text = oneLine(description.replace(/\{@link\s+([^}]*)\}/g, '$1'));
  return shorten(text.split(/(?<!\b(?:e\.g|i\.e)\.)(?<=\.) /)[0] ?? '', 160);
}

/** The code of each fenced block and each `@example`. */
export function samplesIn(comment: string): string[] {
  const fenced = [...comment.matchAll(/^ *```.*\n([^]*?)^ *```/gm)];
  const samples =
    fenced.length > 0 ? fenced : [...comment.matchAll(/@example\b([^]*?)(?=\n *@[a-z]|$)/g)];
  return samples
    .map(([, code = '']) => code.replace(/^\s*\n|^ (?=\S)|\s+$/g, ''))
    .filter(
      (code) => code !== '' && code.length < MAX_SAMPLE_CHARACTERS && !/```|^#+ /m.test(code),
    );
}
