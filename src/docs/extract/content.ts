import type { CodeBlock } from './markdown.js';
import { find, findAll, hasClass, named, textOf, type Tag, type Test } from './tree.js';

const CONTENT_CLASS =
  /^(markdown-body|theme-doc-markdown|vp-doc|md-content|rst-content|(docs?|page|main|post|entry|article)-(content|body))$/;

const isMain: Test = ({ name, attributes }) => name === 'main' || attributes.role === 'main';
// The most specific test comes first.
const CONTENT: Test[] = [
  (tag) =>
    tag.attributes.itemprop === 'articleBody' ||
    tag.attributes.id === 'content-area' ||
    hasClass(tag, /^markdown-section$/),
  named('article'),
  isMain,
  (tag) => hasClass(tag, CONTENT_CLASS),
  (tag) => /^(main|(main-?)?content)$/i.test(tag.attributes.id ?? '') || hasClass(tag, /^content$/),
];

export function marksContent(tag: Tag): boolean {
  return CONTENT.some((test) => test(tag));
}

export function lengthOf(tag: Tag): number {
  return textOf(tag).replace(/\s+/g, '').length;
}

export function linkedLength(tag: Tag): number {
  return findAll(tag, named('a'), true).reduce((sum, link) => sum + lengthOf(link), 0);
}

/** The element that holds the page's own text. A card or a teaser holds too little of it. */
export function mainContent(root: Tag, code: Map<Tag, CodeBlock>): Tag | undefined {
  const proseLength = (tag: Tag): number =>
    findAll(tag, named('pre')).reduce(
      (sum, block) => sum + (code.get(block)?.code.length ?? 0),
      lengthOf(tag) - linkedLength(tag),
    );
  const landmarks = findAll(root, isMain, true).filter((tag) => proseLength(tag) > 0);
  const whole = proseLength(landmarks.length === 1 ? (landmarks[0] ?? root) : root);
  for (const test of CONTENT) {
    const found = findAll(root, test, true).filter(
      (tag) => lengthOf(tag) > 0 || find(tag, named('pre')),
    );
    const share = found.length === 1 && found[0]?.name !== 'article' ? 0.3 : 0.75;
    const holder = found.find((tag) => proseLength(tag) >= whole * share);
    if (holder) return holder;
  }
  return undefined;
}
