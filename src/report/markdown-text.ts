import { oneLine } from '../system/text.js';

const LOCAL_PATH =
  /(?<![\w./-])(?:(?:file:\/\/)?\/(?:home|Users|root|tmp|var|private|mnt|opt|srv|work\w*|builds)|[A-Za-z]:|~|\.git)(?:[\\/][^\s\\/]+)+[\\/]/g;
const WORD = /`[^`| ](?:[^`|]*[^`| ])?`[.,;:!?]*(?= |$)|[^ |]+/g;
const PLAIN_WORD = /^(?!-)(?:[\p{L}\p{N}\P{ASCII}()"'%,-]|(?<=\d)\.(?=\d))*$/u;
const GITHUB_REFERENCE = /\bGH-\d|\b[\da-f]{7,40}\b|\bwww\./i;

function codeSpan(text: string): string {
  const longest = Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length));
  const fence = '`'.repeat(longest + 1);
  return longest > 0 ? `${fence} ${text} ${fence}` : fence + text + fence;
}

function escapeWord(word: string): string {
  const core = word.replace(/[.,;:!?]{1,3}$/, '');
  const isCode = /^`[^`]+`$/.test(core);
  if (isCode || (PLAIN_WORD.test(core) && !GITHUB_REFERENCE.test(word))) return word;
  return codeSpan(core) + word.slice(core.length);
}

/**
 * Turns untrusted text into one Markdown line that stays plain text, also in a table. GitHub
 * detects mentions, references and URLs despite backslashes, so such words go into code spans.
 */
export function escapeForGitHub(text: string): string {
  return oneLine(text)
    .replace(LOCAL_PATH, '…/')
    .replace(WORD, escapeWord)
    .replaceAll('|', '&#124;')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}
