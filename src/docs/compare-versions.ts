import { listed, oneLine, shorten } from '../system/text.js';
import type { Page } from './page.js';
import { quote } from './reference.js';
import { passagesOf, type Passage } from './sections.js';

const NAME = /\b(?:[a-z]+|[A-Z][a-z]+)(?:[A-Z][a-z\d]+)+\b|\b[A-Z]{2,}(?:_[A-Z]+)+\b/g;
const MAX_LISTED = 60;

export interface Comparison {
  gone: string;
  added: string;
  changed: Passage[];
}

function namesIn(passages: readonly Passage[]): Set<string> {
  const code = passages.flatMap(({ blocks }) =>
    blocks.flatMap(({ text, isCode }) => (isCode ? text : (text.match(/`[^`\n]+`/g) ?? []))),
  );
  return new Set(code.flatMap((text) => text.match(NAME) ?? []));
}

function codeOf({ blocks }: Passage): string {
  return blocks.map(({ text, isCode }) => (isCode ? text.replace(/\s+/g, '') : '')).join('');
}

function onlyIn(own: readonly Passage[], other: readonly Passage[]): string {
  const [otherNames, otherHeadings] = [
    namesIn(other),
    new Set(other.map(({ heading }) => heading)),
  ];
  const names = [...namesIn(own)]
    .filter((name) => !otherNames.has(name))
    .map((name) => `\`${shorten(name, 60)}\``);
  const headings = [...new Set(own.map(({ heading }) => heading))].filter(
    (heading) => heading && !otherHeadings.has(heading),
  );
  const lines = [
    ...(names.length > 0 ? [`Names in code: ${listed(names, MAX_LISTED)}`] : []),
    ...(headings.length > 0
      ? [
          `Sections: ${listed(
            headings.map((heading) => shorten(oneLine(heading), 60)),
            MAX_LISTED,
          )}`,
        ]
      : []),
  ];
  return lines.length > 0 ? quote(lines.join('\n\n')) : 'Nothing.';
}

/**
 * Compares the docs of two versions. Their URLs differ anyway, so sections are matched by heading.
 */
export function compare(older: readonly Page[], newer: readonly Page[]): Comparison {
  const [before, after] = [older.flatMap(passagesOf), newer.flatMap(passagesOf)];
  const headings = new Set(before.map(({ heading }) => heading));
  const samples = new Set(before.map(codeOf));
  return {
    gone: onlyIn(before, after),
    added: onlyIn(after, before),
    changed: after.filter(
      (passage) =>
        headings.has(passage.heading) && codeOf(passage) !== '' && !samples.has(codeOf(passage)),
    ),
  };
}
