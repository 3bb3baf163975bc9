import { oneLine, shorten } from '../../system/text.js';
import { absolute } from './links.js';
import type { ExtractedPage } from './page.js';
import { find, findAll, hasClass, isTag, named, textOf, type Tag, type Test } from './tree.js';

const MAX_MENU_ENTRIES = 2000;
const MIN_MENU_ITEMS = 4;
const LOADING = /^(loading|fetching|please wait)\b[\w ]{0,30}[.…]*$/i;
/** Marks of the generators that write no `generator` meta tag. */
const GENERATOR_MARKS: [name: string, mark: RegExp][] = [
  ['Docusaurus', /^__docusaurus/],
  ['VitePress', /^VPContent$/],
  ['Starlight', /^starlight__/],
  ['Nextra', /^nextra-/],
  ['MkDocs', /^md-container$/],
  ['Sphinx', /^(sphinxsidebar|rst-content)$|_static\/documentation_options\.js/],
  ['GitBook', /^(book-summary|gitbook-root)$/],
  ['Mintlify', /^mintlify/],
  ['Compodoc', /^compodoc-menu$/],
  ['NgDoc', /^ng-doc-root$/],
  ['TypeDoc', /^tsd-page-toolbar$/],
  ['Docsify', /^markdown-section$/],
];
const ANY_MARK = new RegExp(GENERATOR_MARKS.map(([, { source }]) => source).join('|'));

const isMenu: Test = (tag) =>
  ['nav', 'aside'].includes(tag.name) ||
  tag.attributes.role === 'navigation' ||
  hasClass(tag, /(^|-)(menu|sidebar|sidenav)$/i);

function namesOf({ name, attributes }: Tag): string[] {
  return [
    name,
    attributes.id ?? '',
    attributes.src ?? '',
    ...(attributes.class?.split(' ', 8) ?? []),
  ];
}

function generatorOf(root: Tag): string | undefined {
  const stated = findAll(root, named('meta'))
    .filter(({ attributes }) => attributes.name?.toLowerCase() === 'generator')
    .map(({ attributes }) => oneLine(attributes.content ?? ''))
    // Sphinx pages name Docutils as their generator, which is only the HTML writer.
    .filter((name) => name !== '' && !name.startsWith('Docutils'));
  if (stated.length > 0) return shorten(stated.join(', '), 100);
  const marked = find(root, (tag) => namesOf(tag).some((name) => ANY_MARK.test(name)));
  const names = marked ? namesOf(marked) : [];
  return GENERATOR_MARKS.find(([, mark]) => names.some((name) => mark.test(name)))?.[0];
}

function pageLinkedBy(item: Tag, base: URL): string | undefined {
  const link = findAll(item, named('a', 'ul', 'ol'), true).find(named('a'));
  const href = link?.attributes.href;
  // Other fragments are a page's own headings, or a button that opens a group.
  return href === undefined || /#(?!!?\/)/.test(href) ? undefined : absolute(href, base);
}

function nestingOf(menus: Tag[], base: URL): [page: string, parent: string][] {
  const pairs: [string, string][] = [];
  const visit = (tag: Tag, parent: string | undefined): void => {
    const page = tag.name === 'li' ? pageLinkedBy(tag, base) : undefined;
    if (page && parent && pairs.length < MAX_MENU_ENTRIES) pairs.push([page, parent]);
    for (const child of tag.children) if (isTag(child)) visit(child, page ?? parent);
  };
  for (const menu of menus) visit(menu, undefined);
  return pairs;
}

/** Whether a menu's items are scripted buttons, so that no link leads to their pages. */
function isUnlinked(menu: Tag): boolean {
  const items = findAll(menu, named('li', 'button', 'a'), true).filter(
    (item) => textOf(item).trim() !== '',
  );
  const isLink: Test = ({ attributes }) => /^(?!#$|javascript:)./.test(attributes.href ?? '');
  return items.length >= MIN_MENU_ITEMS && !find(menu, isLink);
}

/** Reads a page's generator and menu. It must run before the navigation is removed. */
export function siteStructureOf(
  root: Tag,
  base: URL,
): Pick<ExtractedPage, 'generator' | 'menu' | 'hasUnlinkedMenu'> {
  const menus = findAll(root, isMenu, true);
  return {
    generator: generatorOf(root),
    menu: nestingOf(menus, base),
    hasUnlinkedMenu: menus.some(isUnlinked),
  };
}

/** Looks for a part of the content that a script has yet to fill. */
export function placeholderIn(content: Tag): ExtractedPage['placeholder'] {
  const leaves = findAll(
    content,
    (tag) => /^(pre|code|table|h\d)$/.test(tag.name) || !tag.children.some(isTag),
    true,
  ).filter(({ name }) => /^(div|section|p|span)$|-/.test(name));
  const isLoading: Test = (tag) => {
    const text = textOf(tag).trim();
    return LOADING.test(text) && /^loading$|[.…]{2}$|…$/i.test(text);
  };
  if (leaves.some(isLoading)) return 'loading';
  const isMountPoint: Test = (tag) =>
    tag.name !== 'span' &&
    (tag.name.includes('-') || tag.attributes.id !== undefined) &&
    textOf(tag).trim() === '';
  return leaves.some(isMountPoint) ? 'empty' : undefined;
}
