import { lengthOf, linkedLength, marksContent } from './content.js';
import {
  ancestorsOf,
  classOf,
  find,
  findAll,
  hasClass,
  isTag,
  named,
  prune,
  textOf,
  withAncestors,
} from './tree.js';
import type { Tag, Test } from './tree.js';

const NEVER_TEXT =
  /^(script|style|title|noscript|template|svg|iframe|object|canvas|video|audio|select|dialog|mat-icon|annotation)$/;
const UNSEEN =
  /^(sr-only|(cdk-)?visually-?hidden|screen-?reader(-text|-only)?|material-(icons|symbols)[\w-]*|katex-html|twoslash-popup-container)$/i;
const CONTROL =
  /^(headerlink|hash-link|(header|heading|subheading|sl)-anchor(-link)?|anchorjs-link|viewcode-link|md-(content__button|clipboard)|copy|(\w+-)?copy-?(button|btn|code|to-clipboard)\w*|skip-?(link|to)[\w-]*)$/i;
const NAVIGATION_CLASS =
  /(^|[-_])(breadcrumbs?|toc|table-?of-?contents|on-this-page|pagination|pager|prev-?next|edit-?(this-)?(page|link)|last-?updated|sidebar|sidenav|navbar|feedback|cookie-(banner|consent|notice)|(doc|page|site)-?footer)($|[-_])|^(nav|navigation|menu|footer|related|sphinxsidebar|book-summary|md-source-file|rst-footer-buttons|VPDocAside)$/i;
const NAVIGATION_ROLE = /^(navigation|banner|search|contentinfo|menu|menubar|dialog|tooltip)$/;
const NAVIGATION_PHRASE =
  /^(edit (this page|page|on git\w+)|improve this (page|doc)|suggest (edits|changes)|view (page )?source|on this page|(back|scroll) to top|skip to (main )?content|was this (page )?helpful\?|last (updated|modified)\b.{0,40}\b(\d{4}|ago)\b|copy page)/i;
const PAGE_TURN = /^[\s«‹←]*(previous|prev|next)(?![a-z])/i;

export function removeUnseen(root: Tag): void {
  // A hidden tab panel may have a screen-reader-only class.
  const isUnseen: Test = (tag) => hasClass(tag, UNSEEN) && tag.attributes.role !== 'tabpanel';
  prune(root, (tag) => NEVER_TEXT.test(tag.name) || isUnseen(tag));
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
  const isInHeading = /^h\d$/.test(tag.parent?.name ?? '');
  // An accordion's button and some anchors hold the whole heading.
  if (name === 'button') return !isInHeading || !attributes['aria-expanded'];
  if (hasClass(tag, CONTROL)) {
    return lengthOf(tag) < 20 && (!isInHeading || lengthOf(tag) < lengthOf(tag.parent ?? tag));
  }
  if (!['a', 'p', 'div', 'span'].includes(name)) return false;
  const text = shortText(tag);
  if (name === 'a' && attributes.href?.includes('#') && /^[#¶§🔗\u200b]+$/u.test(text)) return true;
  if (name === 'a' && /^(prev|next)$/.test(attributes.rel ?? '')) return true;
  const rest = NAVIGATION_PHRASE.test(text) ? text.replace(NAVIGATION_PHRASE, '') : undefined;
  return rest !== undefined && /^(\s+on git\w+)?\W*$/i.test(rest);
}

/** Whether an element holds only previous and next links, or links to the page's own headings. */
function isLinkCluster(tag: Tag): boolean {
  const children = tag.children.filter(isTag);
  if (tag.name === 'div' && children.length <= 2 && children.every(named('a'))) {
    const turnsPage: Test = (link) =>
      PAGE_TURN.test(
        link.attributes['aria-label'] ?? textOf(find(link, named('span', 'div')) ?? link),
      ) ||
      // Nextra's page links show only the other page's title, and are hidden in print.
      (classOf(tag).includes('print:') && link.attributes.title !== undefined);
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
  // Layout wrappers have names such as "with-sidebar", so what holds real content is spared.
  const holders = withAncestors(findAll(root, named('main', 'article', 'h1', 'pre')));
  prune(root, (tag) => {
    if (tag.name === 'nav') return !find(tag, named('main', 'article', 'pre'));
    if (holders.has(tag) || tag.attributes['data-note']) return false;
    const { role = '' } = tag.attributes;
    if (tag.name === 'footer') return tag.parent?.name !== 'blockquote';
    if (tag.name === 'header') return !ancestorsOf(tag).some(marksContent);
    if (tag.name === 'aside' && linkedLength(tag) > lengthOf(tag) * 0.8) return true;
    return (
      NAVIGATION_ROLE.test(role) || isControl(tag) || isNamedAsNavigation(tag) || isLinkCluster(tag)
    );
  });
}
