export const LLMS_FILES = ['llms.txt', 'llms-full.txt', 'claude.txt'];

const FENCE = /^\s*(`{3,}|~{3,})/;
// The closing bracket is optional: real files forget it.
const LINK = /\]\(\s*<?([^\s()<>]+(?:\([^\s()]*\)[^\s()<>]*)*)|(https?:\/\/[^\s<>()[\]"'`]+)/;
const FEWEST_OWN_CHARACTERS = 400;
// An index with a single entry has about this much to say of itself.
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
  /** The page's own address, where the file names it. */
  address?: string;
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
    const address = target || bare.replace(/[.,;:]+$/, '');
    if (address !== '' && !address.startsWith('#') && URL.canParse(address, base.href)) {
      links.add(new URL(address, base).href);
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
    hasContent: hasCode || own > Math.min(FEWEST_OWN_CHARACTERS, links.size * SUMMARY_CHARACTERS),
    ownText: ownLines.join('\n'),
  };
}

/** Parts a file that holds a whole site, at front matter, file marks or top headings. */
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
      address: /^(?:url|source):\s*['"<]?((?:https?:\/)?\/[^\s'">]*)/im.exec(
        part.slice(0, 400),
      )?.[1],
      title: /^# (.+)/m.exec(part)?.[1] ?? '',
      text: `${part}\n`,
    }));
}
