import { oneLine } from '../../system/text.js';
import { absolute, distinctPages } from './links.js';
import type { ExtractedPage } from './page.js';
import { ancestorsOf, find, findAll, named, textOf, type Tag } from './tree.js';

const DIRECTIVE =
  /(^|[,:;\s])(all|none|(no)?(index|follow|archive|snippet|imageindex|translate|cache)|no(image)?ai|max-[\w-]+|unavailable_after)\s*($|[,:;\s])/i;
const PROSE_META = /description|keywords|title|viewport|author|alt$/;
const ARTICLE_TYPE = /Article|Posting|HowTo$|APIReference|Guide/;
const PAGE_TYPE = /Page$|CreativeWork|^$/;

type Entity = Record<string, unknown>;
export type Metadata = Omit<ExtractedPage, 'markdown' | 'isShell' | 'quality'> & {
  statedTitle?: string;
  base: URL;
};

function entitiesOf(value: unknown, depth: number = 0): Entity[] {
  if (typeof value !== 'object' || value === null || depth > 5) return [];
  if (Array.isArray(value)) return value.flatMap((item) => entitiesOf(item, depth + 1));
  const entity = value as Entity;
  return [entity, ...entitiesOf([entity['@graph'], entity.mainEntity], depth + 1)];
}

/** The JSON-LD entities that describe this page, not its site or owner. Articles come first. */
function pageEntities(scripts: Tag[]): Entity[] {
  const entities = scripts.flatMap((script) => {
    try {
      const isJsonLd = /ld\+json/i.test(script.attributes.type ?? '');
      return isJsonLd ? entitiesOf(JSON.parse(textOf(script))) : [];
    } catch {
      return [];
    }
  });
  return [ARTICLE_TYPE, PAGE_TYPE].flatMap((pattern) =>
    entities.filter((entity) =>
      [entity['@type'] ?? ''].flat().some((type) => typeof type === 'string' && pattern.test(type)),
    ),
  );
}

function stated(entities: Entity[], ...keys: string[]): string[] {
  const values = keys.flatMap((key) => entities.map((entity) => entity[key]));
  return values.filter((value) => typeof value === 'string').map(oneLine);
}

function asIsoDate(text: string | undefined): string | undefined {
  if (!text || !/\d{4}/.test(text) || Number.isNaN(Date.parse(text))) return undefined;
  if (/^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-][\d:]+)?)?$/.test(text)) return text;
  // Without a zone, the result would depend on the machine's.
  const time = Date.parse(/GMT|UTC|Z$|:\d\d ?[+-]\d/.test(text) ? text : `${text} UTC`);
  return Number.isNaN(time) ? undefined : new Date(time).toISOString();
}

function hasRel({ attributes }: Tag, rel: string): boolean {
  return attributes.rel?.toLowerCase().split(/\s+/).includes(rel) ?? false;
}

export function metadataOf(root: Tag, url: URL): Metadata {
  const tags = findAll(root, named('a', 'area', 'base', 'link', 'meta', 'script', 'input'));
  const baseHref = tags.find(({ name, attributes }) => name === 'base' && attributes.href);
  const base = new URL(absolute(baseHref?.attributes.href, url) ?? url);
  const target = (tag: Tag | undefined): string | undefined => absolute(tag?.attributes.href, base);
  const relations = tags.filter(named('link'));
  const metas = tags.filter(named('meta')).map(({ attributes }) => ({
    name: (attributes.name ?? attributes.property ?? attributes['http-equiv'] ?? '').toLowerCase(),
    content: attributes.content ?? '',
  }));
  const meta = (key: string): string | undefined => metas.find(({ name }) => name === key)?.content;
  const entities = pageEntities(tags.filter(named('script')));
  const refresh = /^[\d.\s]+[;,]\s*(?:url\s*=\s*)?["']?([^"']+)/i.exec(meta('refresh') ?? '');
  const title = find(root, (tag) => tag.name === 'title' && !ancestorsOf(tag).some(named('svg')));
  const followed = tags.filter(named('a', 'area')).filter((tag) => !hasRel(tag, 'nofollow'));
  const dates = [
    ...stated(entities, 'dateModified', 'datePublished'),
    meta('article:modified_time'),
  ];

  return {
    base,
    title: oneLine(textOf(title)),
    statedTitle: stated(entities, 'headline', 'name').find(Boolean),
    modified: dates.map(asIsoDate).find(Boolean),
    asksForPassword: tags.some(
      ({ name, attributes }) => name === 'input' && attributes.type?.toLowerCase() === 'password',
    ),
    links: distinctPages(followed.map(target)),
    canonical: target(relations.find((tag) => hasRel(tag, 'canonical'))),
    alternate: target(
      relations.find(
        (tag) =>
          hasRel(tag, 'alternate') && /^text\/(x-)?markdown/i.test(tag.attributes.type ?? ''),
      ),
    ),
    refresh: absolute(refresh?.[1], base),
    language: find(root, named('html'))?.attributes.lang?.trim() || undefined,
    robots: metas.filter(
      ({ name, content }) => name !== '' && !PROSE_META.test(name) && DIRECTIVE.test(content),
    ),
  };
}
