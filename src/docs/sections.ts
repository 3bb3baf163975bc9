import type { Tokens } from 'marked';
import { markdownBlocks } from '../system/markdown-blocks.js';
import { printable } from '../system/text.js';
import type { Page } from './page.js';

export const TOPICS = [
  'overview',
  'setup',
  'concepts',
  'api',
  'usage',
  'errors',
  'practices',
] as const;
export type Topic = (typeof TOPICS)[number];

/** A heading and the blocks under it, up to the next heading. */
export interface Passage {
  source: string;
  topic: Topic;
  heading: string;
  /** The headings above it, outermost first, and its own. */
  trail: string[];
  blocks: { text: string; isCode: boolean }[];
}

const NOT_FOR_USERS =
  /\b(licen[cs]e|contribut\w+|change ?log|sponsors?|backers|donat\w+|credits|acknowledge?ments|table of contents|on this page|community)\b/i;
const CONTENTS = /table of contents|on this page/i;
// The first that matches wins.
const HEADINGS: [Topic, RegExp][] = [
  ['errors', /\b(errors?|troubleshoot\w*|faq|known issues|debugging|problems|pitfalls)\b/i],
  ['practices', /\b(best practices?|recommend\w+|tips|performance|security|accessibility)\b/i],
  [
    'setup',
    /\b(install\w*|set(ting)? ?up|get(ting)? started|quick ?start|prerequisites|requirements|configur\w+)\b/i,
  ],
  ['api', /\b(api|reference|options|inputs|outputs|methods|properties|events)\b/i],
  ['usage', /\b(usage|using|examples?|how to|recipes|patterns|demo)\b/i],
  ['concepts', /\b(concepts?|architecture|fundamentals|how it works)\b/i],
  ['overview', /\b(overview|introduction|about|features|why|what is)\b/i],
];

export function topicOf(heading: string): Topic | undefined {
  return HEADINGS.find(([, pattern]) => pattern.test(heading))?.[0];
}

// Inline code comes first among the choices, so that a tag inside it is kept.
const CODE_OR_DECORATION =
  /(?<![`\\])(`+)(?!`).{1,2000}?(?<!`)\1(?!`)|\[!\[[^\]\n]*\]\([^)\n]*\)\]\([^)\n]*\)|!\[[^\]\n]*\]\([^)\n]*\)|<!--.*?-->|(?<!\\)<\/?(?:img|p|a|div|picture|source|[bh]r|h[1-6])(?![\w-])[^<>]*>/gs;

function withoutDecoration(text: string): string {
  const plain = text.replace(CODE_OR_DECORATION, (match, ticks?: string) => (ticks ? match : ''));
  // A row of badges leaves a run of blank lines, of which one is kept.
  return plain
    .split('\n')
    .filter((line, at, lines) => line.trim() !== '' || lines[at + 1]?.trim() !== '')
    .join('\n')
    .trim();
}

/** A formatter pads each cell to its column's width, which would use up a reference's budget. */
function withoutPadding(table: string): string {
  return table
    .replace(/(?<! ) {2,}\|/g, ' |')
    .replace(/^[|: -]+$/m, (rule) => rule.replace(/-{4,}/g, '---'));
}

/** Splits a page at its headings. A heading that names no topic takes its parent's. */
export function passagesOf({ source, markdown }: Page): Passage[] {
  const text = printable(markdown).replace(/^---\n.*?\n---\n/s, '');
  let current: Passage | undefined = {
    source,
    topic: 'overview',
    heading: '',
    trail: [],
    blocks: [],
  };
  const passages = [current];
  let parents: { depth: number; heading: string; topic: Topic | 'none' | undefined }[] = [];
  let isFirstHeading = true;

  for (const token of markdownBlocks(text)) {
    if (token.type === 'heading') {
      const { depth, text: raw } = token as Tokens.Heading;
      const heading = withoutDecoration(raw);
      parents = parents.filter((parent) => parent.depth < depth);
      const inherited = parents.findLast((parent) => parent.topic)?.topic;
      const own = topicOf(heading);
      const isLeftOut =
        inherited === 'none' || (!(isFirstHeading && depth === 1) && NOT_FOR_USERS.test(heading));
      // A numbered step belongs to its guide, whatever its words.
      const topic = /^(step )?\d/i.test(heading) ? (inherited ?? own) : (own ?? inherited);
      // A table of contents has no sections of its own, whatever the depth of those that follow.
      if (!CONTENTS.test(heading))
        parents.push({ depth, heading, topic: isLeftOut ? 'none' : topic });
      const fallback = isFirstHeading && depth === 1 ? 'overview' : 'concepts';
      current = isLeftOut
        ? undefined
        : {
            source,
            topic: (topic as Topic) ?? fallback,
            heading,
            trail: parents.map((parent) => parent.heading),
            blocks: [],
          };
      if (current) passages.push(current);
      isFirstHeading = false;
    } else if (token.type !== 'hr' && token.type !== 'def') {
      const isCode = token.type === 'code';
      const hasCode = isCode || token.raw.includes('```');
      const raw = token.type === 'table' ? withoutPadding(token.raw) : token.raw;
      const block = hasCode ? raw.trimEnd() : withoutDecoration(raw);
      if (block !== '') current?.blocks.push({ text: block, isCode });
    }
  }
  return passages.filter(({ blocks }) => blocks.length > 0);
}
