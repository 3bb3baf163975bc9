export const LLMS_FILES = ['llms.txt', 'llms-full.txt', 'claude.txt'];

const FENCE = /^\s*(`{3,}|~{3,})/;
// The closing bracket is optional: real files forget it.
const LINK = /\]\(\s*<?([^\s()<>]+(?:\([^\s()]*\)[^\s()<>]*)*)|(https?:\/\/[^\s<>()[\]"'`]+)/;
const MIN_OWN_CHARACTERS = 400;
// An index with a single entry has about this much text of its own.
const SUMMARY_CHARACTERS = 150;
const MANUAL_CHARACTERS = 20_000;
const MAX_CHARACTERS_PER_ENTRY = 1000;

export interface LlmsIndex {
  links: string[];
  /** It is documentation itself, and not only a list of links. */
  hasContent: boolean;
  /** The file without its entries. */
  ownText: string;
}

export interface Part {
  /** The page's own URL, if the file names it. */
  href?: string;
  title: string;
  text: string;
}

/** Each line, with whether it is in a code block. */
function* linesOf(text: string): Generator<[string, boolean]> {
  let fence: string | undefined;
  for (const line of text.split(/\r?\n/)) {
    const mark = FENCE.exec(line)?.[1];
    const closes = fence !== undefined && mark?.startsWith(fence) && line.trim() === mark;
    yield [line, fence !== undefined || mark !== undefined];
    fence = closes ? undefined : (fence ?? mark);
  }
}

/** An entry is a line that starts with its link. Links in a description or in prose are not entries. */
export function parseLlms(text: string, base: URL): LlmsIndex {
  const links = new Set<string>();
  const ownLines: string[] = [];
  let own = 0;
  let hasCode = false;
  for (const [line, isCode] of linesOf(text)) {
    const isEntry =
      !isCode &&
      /^\s*(?:(?:[-*+]|\d+\.)\s+)?(?:[*_]*\[|<?https?:|[^:[]{1,60}:\s+<?https?:)/.test(line);
    const [, target = '', bare = ''] = (isEntry && LINK.exec(line)) || [];
    const href = target || bare.replace(/[.,;:]+$/, '');
    if (href !== '' && !href.startsWith('#') && URL.canParse(href, base.href)) {
      links.add(new URL(href, base).href);
    } else {
      ownLines.push(line);
      hasCode ||= isCode;
      if (!line.startsWith('#')) own += line.trim().length;
    }
  }
  // In a whole manual, a line that starts with a link is just one more line.
  const isManual = own > Math.max(MANUAL_CHARACTERS, links.size * MAX_CHARACTERS_PER_ENTRY);
  return {
    links: isManual ? [] : [...links],
    hasContent: hasCode || own > Math.min(MIN_OWN_CHARACTERS, links.size * SUMMARY_CHARACTERS),
    ownText: ownLines.join('\n'),
  };
}

/** Splits a file that holds a whole site, at front matter, file markers or top-level headings. */
export function splitFull(text: string): Part[] {
  const lines = [...linesOf(text)];
  const groups: string[][] = [[]];
  let isTitled = false;
  lines.forEach(([line, isCode], at) => {
    const isMark = /^-{3,} FILE: .* -{3,}$/.test(line);
    const opensMatter = line === '---' && /^(url|title|source):/i.test(lines[at + 1]?.[0] ?? '');
    const isTitle = line.startsWith('# ');
    if (!isCode && (isMark || opensMatter || (isTitle && isTitled))) {
      groups.push([]);
      isTitled = false;
    }
    isTitled ||= !isCode && isTitle;
    if (isCode || !isMark) groups.at(-1)?.push(line);
  });
  return groups
    .map((group) =>
      group
        .join('\n')
        .replace(/\n---\s*$/, '')
        .trim(),
    )
    .filter((part) => part !== '')
    .map((part) => ({
      href: /^(?:url|source):\s*['"<]?((?:https?:\/)?\/[^\s'">]*)/im.exec(part.slice(0, 400))?.[1],
      title: /^# (.+)/m.exec(part)?.[1] ?? '',
      text: `${part}\n`,
    }));
}
