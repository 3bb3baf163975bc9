import type { CodeBlock } from './markdown.js';
import { ancestorsOf, find, findAll, hasClass, isTag, named, prune, textOf } from './tree.js';
import type { Tag, Test } from './tree.js';

const NEVER_TEXT =
  /^(script|style|title|noscript|template|svg|iframe|object|canvas|video|audio|select|dialog|mat-icon|annotation)$/;
const UNSEEN =
  /^(sr-only|(cdk-)?visually-?hidden|screen-?reader(-text|-only)?|material-(icons|symbols)[\w-]*|katex-html|twoslash-popup-container)$/i;
const CONTROL =
  /^(headerlink|hash-link|(header|heading|subheading|sl)-anchor(-link)?|anchorjs-link|viewcode-link|md-(content__button|source-file|feedback|clipboard)|copy|(\w+-)?copy-?(button|btn|code|to-clipboard)\w*|skip-?(link|to)[\w-]*)$/i;
const NAVIGATION_CLASS =
  /(^|[-_])(breadcrumbs?|toc|table-?of-?contents|on-this-page|pagination|pager|prev-?next|edit-?(this-)?(page|link)|last-?updated|sidebar|sidenav|navbar|feedback|cookie-(banner|consent|notice)|(doc|page|site)-?footer)($|[-_])|^(nav|navigation|menu|footer|related|sphinxsidebar|book-summary|search-results-list|has-results|no-results|rst-footer-buttons|VPDocAside)$/i;
const NAVIGATION_ROLE = /^(navigation|banner|search|contentinfo|menu|menubar|dialog|tooltip)$/;
const NAVIGATION_PHRASE =
  /^(edit (this page|page|on git\w+)|improve this (page|doc)|suggest (edits|changes)|view (page )?source|on this page|(back|scroll) to top|skip to (main )?content|was this (page )?helpful\?|last (updated|modified)\b.{0,40}\b(\d{4}|ago)\b|copy page)/i;
const PAGE_TURN = /^[\s«‹←]*(previous|prev|next)(?![a-z])/i;
const CONTENT_CLASS =
  /^(markdown-(section|body)|theme-doc-markdown|vp-doc|md-content|rst-content|(docs?|page|main|post|entry|article)-(content|body))$/;

// The most exact first.
const CONTENT: Test[] = [
  ({ attributes }) => attributes.itemprop === 'articleBody' || attributes.id === 'content-area',
  named('article'),
  ({ name, attributes }) => name === 'main' || attributes.role === 'main',
  (tag) => hasClass(tag, CONTENT_CLASS),
  (tag) => /^(main|(main-?)?content)$/i.test(tag.attributes.id ?? '') || hasClass(tag, /^content$/),
];

function lengthOf(tag: Tag): number {
  return textOf(tag).replace(/\s+/g, '').length;
}

function linkedLength(tag: Tag): number {
  return findAll(tag, named('a'), true).reduce((sum, link) => sum + lengthOf(link), 0);
}

export function removeUnseen(root: Tag): void {
  // A hidden tab panel may carry the class that hides text from the eye.
  const isUnseen: Test = (tag) => hasClass(tag, UNSEEN) && tag.attributes.role !== 'tabpanel';
  prune(root, (tag) => NEVER_TEXT.test(tag.name) || isUnseen(tag));
}

/** Layout wrappers have names such as "with-sidebar", so what holds real content is spared. */
function holdersOfContent(root: Tag): Set<Tag> {
  const holders = new Set<Tag>();
  const isContent: Test = (tag) => ['main', 'article', 'h1', 'pre'].includes(tag.name);
  for (const found of findAll(root, isContent)) {
    for (let tag: Tag | undefined = found; tag && !holders.has(tag); tag = tag.parent) {
      holders.add(tag);
    }
  }
  return holders;
}

/** The text of an element that is small enough to be one control. */
function shortText(tag: Tag): string {
  const isSmall = (next: Tag, depth: number): boolean =>
    depth < 4 &&
    next.children.length < 8 &&
    next.children.every((child) => !isTag(child) || isSmall(child, depth + 1));
  const text = isSmall(tag, 0) ? textOf(tag).trim() : '';
  return text.length < 80 ? text : '';
}

function isControl(tag: Tag): boolean {
  const { name, attributes } = tag;
  if (name === 'button') return !/^(h\d|code|td)$/.test(tag.parent?.name ?? '') || !attributes['aria-expanded'];
  if (!['a', 'p', 'div', 'span'].includes(name)) return false;
  const text = shortText(tag);
  if (name === 'a' && attributes.href?.includes('#') && /^[#¶§🔗\u200b]+$/u.test(text)) return true;
  if (name === 'a' && /^(prev|next)$/.test(attributes.rel ?? '')) return true;
  const rest = NAVIGATION_PHRASE.test(text) ? text.replace(NAVIGATION_PHRASE, '') : undefined;
  return rest !== undefined && /^(\W*|\s+on git\w+\W*)$/i.test(rest);
}

/** Links and nothing else: previous and next, or a list of the page's own headings. */
function isLinkCluster(tag: Tag): boolean {
  const children = tag.children.filter(isTag);
  if (tag.name === 'div' && children.length <= 2 && children.every(named('a'))) {
    const turnsPage = ({ attributes }: Tag, index: number): boolean =>
      PAGE_TURN.test(attributes['aria-label'] ?? textOf(find(children[index] ?? tag, named('span', 'div')))) ||
      (tag.attributes.class?.includes('print:') === true && attributes.title !== undefined);
    return children.some(turnsPage) && linkedLength(tag) === lengthOf(tag);
  }
  if (!['ul', 'ol'].includes(tag.name) || tag.parent?.name === 'li') return false;
  const links = findAll(tag, named('a'));
  const staysOnPage: Test = ({ attributes }) => /^#(?!!?\/)/.test(attributes.href ?? '');
  return links.length > 1 && links.every(staysOnPage) && linkedLength(tag) >= lengthOf(tag) * 0.9;
}

function isNamedAsNavigation(tag: Tag): boolean {
  if (/^(h\d|code|dt|dd|dl|table|tr|td|th|html|body)$/.test(tag.name)) return false;
  const { id = '' } = tag.attributes;
  // Sections take their id from their heading, and a library may well document a sidebar.
  const isNamed =
    hasClass(tag, NAVIGATION_CLASS) ||
    (tag.name.includes('-') && NAVIGATION_CLASS.test(tag.name)) ||
    (tag.name !== 'section' && !hasClass(tag, /^section$/) && NAVIGATION_CLASS.test(id));
  if (!isNamed || tag.name === 'a') return isNamed && hasClass(tag, /edit|pag|prev/i);
  const length = lengthOf(tag);
  return length < 150 || linkedLength(tag) > length / 2;
}

export function removeNavigation(root: Tag): void {
  const holders = holdersOfContent(root);
  prune(root, (tag) => {
    if (tag.name === 'nav') return !find(tag, named('main', 'article', 'pre'));
    if (holders.has(tag)) return false;
    const { role = '' } = tag.attributes;
    if (tag.name === 'footer') return tag.parent?.name !== 'blockquote';
    if (tag.name === 'header') return !ancestorsOf(tag).some((outer) => CONTENT.some((test) => test(outer)));
    if (tag.name === 'aside' && linkedLength(tag) > lengthOf(tag) * 0.8) return true;
    return (
      NAVIGATION_ROLE.test(role) ||
      (hasClass(tag, CONTROL) && lengthOf(tag) < 20 && !/^h\d$/.test(tag.parent?.name ?? '')) ||
      (hasClass(tag, CONTROL) && lengthOf(tag) < 2) ||
      isControl(tag) ||
      isNamedAsNavigation(tag) ||
      isLinkCluster(tag)
    );
  });
}

/** The element that holds the page's own text. A card or a teaser holds too little of it. */
export function mainContent(root: Tag, code: Map<Tag, CodeBlock>): Tag | undefined {
  const proseLength = (tag: Tag): number =>
    findAll(tag, named('pre')).reduce((sum, block) => sum + (code.get(block)?.code.length ?? 0), lengthOf(tag) - linkedLength(tag));
  const landmarks = findAll(root, named('main'), true);
  const whole = proseLength(landmarks.length === 1 ? (landmarks[0] ?? root) : root);
  for (const test of CONTENT) {
    const found = findAll(root, test, true).filter((tag) => lengthOf(tag) > 0 || find(tag, named('pre')));
    const share = found.length === 1 && test !== CONTENT[1] ? 0.3 : 0.75;
    const holder = found.find((tag) => proseLength(tag) >= whole * share);
    if (holder) return holder;
  }
  return undefined;
}
