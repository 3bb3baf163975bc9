import { Parser } from 'htmlparser2';

// Every walk recurses, and the parser's cost for a tag grows with the depth.
const MAX_DEPTH = 200;
const MAX_PARSER_DEPTH = 2000;
const MAX_ELEMENTS = 400_000;

export interface Tag {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Child[];
  parent?: Tag;
}
export type Child = Tag | string;
export type Test = (tag: Tag) => boolean;

export interface Tree {
  root: Tag;
  wasCut: boolean;
  wasFlattened: boolean;
}

export function parseTree(html: string): Tree {
  const root: Tag = { name: '#root', attributes: {}, children: [] };
  const tree: Tree = { root, wasCut: false, wasFlattened: false };
  const open: Tag[] = [root];
  let elements = 0;
  const parser: Parser = new Parser({
    onopentag(name, attributes): void {
      const parent = open[Math.min(open.length - 1, MAX_DEPTH)] ?? root;
      // The extractor sets these two attributes itself, so a page's own are dropped.
      if ('data-tab' in attributes) delete attributes['data-tab'];
      if ('data-note' in attributes) delete attributes['data-note'];
      const tag: Tag = { name, attributes, children: [], parent };
      parent.children.push(tag);
      open.push(tag);
      tree.wasFlattened ||= open.length > MAX_DEPTH + 2;
      tree.wasCut ||= ++elements > MAX_ELEMENTS || open.length > MAX_PARSER_DEPTH;
      if (tree.wasCut) parser.pause();
    },
    onclosetag(): void {
      if (open.length > 1) open.pop();
    },
    ontext(text): void {
      const innermost = open.at(-1) ?? root;
      const isPastItsChildren = open.length > MAX_DEPTH + 1 && innermost.children.length > 0;
      const { children } = isPastItsChildren ? (innermost.parent ?? root) : innermost;
      const last = children.at(-1);
      if (typeof last === 'string') children[children.length - 1] = last + text;
      else children.push(text);
    },
  });
  parser.end(html);
  return tree;
}

export function isTag(child: Child): child is Tag {
  return typeof child !== 'string';
}

export function named(...names: string[]): Test {
  return ({ name }) => names.includes(name);
}

export function classOf(tag: Tag): string {
  return tag.attributes.class ?? '';
}

/** Tests each class apart. Utility variants such as `[&_.note]:mt-2` say nothing of the element. */
export function hasClass(tag: Tag, pattern: RegExp): boolean {
  const classes = tag.attributes.class?.split(/\s+/) ?? [];
  return classes.some((name) => pattern.test(name) && !/[:[/]/.test(name));
}

/** The descendants that pass the test, in order. With `outermost`, nested matches are skipped. */
export function findAll(tag: Tag, test: Test, outermost: boolean = false): Tag[] {
  const found: Tag[] = [];
  const visit = (child: Child): void => {
    if (!isTag(child)) return;
    const passes = test(child);
    if (passes) found.push(child);
    if (!passes || !outermost) child.children.forEach(visit);
  };
  tag.children.forEach(visit);
  return found;
}

export function find(tag: Tag, test: Test): Tag | undefined {
  for (const child of tag.children) {
    const found = isTag(child) ? (test(child) ? child : find(child, test)) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** Removes the descendants that pass. */
export function prune(tag: Tag, test: Test): void {
  tag.children = tag.children.filter((child) => !isTag(child) || !test(child));
  for (const child of tag.children) if (isTag(child)) prune(child, test);
}

export function textOf(child: Child | undefined): string {
  if (child === undefined) return '';
  return isTag(child)
    ? child.children.reduce<string>((text, next) => text + textOf(next), '')
    : child;
}

export function ancestorsOf(tag: Tag): Tag[] {
  const ancestors: Tag[] = [];
  for (let next = tag.parent; next; next = next.parent) ancestors.push(next);
  return ancestors;
}

/** Replaces an element with an empty one, which is cheaper than removing it from many siblings. */
export function erase(tag: Tag): void {
  Object.assign(tag, { name: 'span', attributes: {}, children: [] });
}

export function withAncestors(tags: Tag[]): Set<Tag> {
  const all = new Set<Tag>();
  for (const start of tags) {
    for (let tag: Tag | undefined = start; tag && !all.has(tag); tag = tag.parent) all.add(tag);
  }
  return all;
}
