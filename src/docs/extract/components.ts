import { dedented, fenced, label, noteHeading } from './markdown.js';
import { decodeEntities, literalOf, type SourceTag } from './source-tags.js';

export const HOLDS_CODE = /^(pre|docs-code|code-(example|pane)|CodeBlock)$/;
export const HOLDS_NO_TEXT = /^(script|style|video|audio|svg|iframe|head|object)$/i;
const HTML_ELEMENT =
  /^(a|b|i|p|u|em|br|hr|h[1-6]|t[dhr]|[oud]l|li|d[td]|div|span|img|picture|source|su[bp]|kbd|code|center|details|summary|strong|table|thead|tbody|figure|figcaption|section|small)$/;
const VOID_ELEMENT = /^(br|hr|img|source|input)$/;
export const WRAPS_TEXT = /^(a|Link|LinkButton|b|strong|i|em)$/;
const NOTE = /^(docs-|ngrx-docs-)?(aside|admonition|callout|hint|alert)$/i;
const NOTE_KIND = /^(note|tip|info|warning|caution|danger|important|check)$/i;

/** Whether an unclosed tag is still markup, unlike the <User> in Observable<User>. */
export function standsAlone({ name, attributes, isSelfClosing }: SourceTag): boolean {
  return (
    isSelfClosing || VOID_ELEMENT.test(name) || (HTML_ELEMENT.test(name) && attributes.size > 0)
  );
}

function firstOf({ attributes }: SourceTag, ...names: string[]): string | undefined {
  return names.map((name) => attributes.get(name)).find(Boolean);
}

function titleOf(tag: SourceTag): string | undefined {
  return firstOf(tag, 'title', 'header', 'label', 'filename');
}

function packageCommand(tag: SourceTag): string | undefined {
  const packages = firstOf(tag, 'package-name', 'packageName', 'packages', 'package', 'pkg');
  const type = firstOf(tag, 'type') ?? 'add';
  if (!packages || !/install|packagemanager/i.test(tag.name)) return undefined;
  return /^(add|install)$/.test(type) ? `npm install ${packages}` : undefined;
}

/** The code that a tag holds in its attributes or, where given, in its body. */
export function codeIn(tag: SourceTag, body: string = ''): string | undefined {
  const managers = ['npm', 'yarn', 'pnpm', 'bun'].flatMap((name) => firstOf(tag, name) ?? []);
  const command = firstOf(tag, 'command', 'cmd') ?? packageCommand(tag) ?? managers.join('\n');
  const text = tag.name === 'pre' ? body.replace(/<\/?[a-z][^<>]*>/g, '') : body;
  const held = literalOf(body.trim()) ?? decodeEntities(text);
  const code = dedented(command || (firstOf(tag, 'code') ?? held));
  const stated = firstOf(tag, 'language', 'lang') ?? /^<code class="language-(\w+)/.exec(body)?.[1];
  const language = stated ?? (command ? 'sh' : undefined);
  return code === '' ? undefined : fenced({ code, language, title: titleOf(tag) });
}

/** Whether the tag stands for a file that the site's build would have put here. */
export function isInclude(tag: SourceTag): boolean {
  return (
    /partial|include|snippet|code/i.test(tag.name) &&
    ['path', 'src', 'file', 'code'].some((name) => tag.attributes.has(name))
  );
}

export function noteOf(tag: SourceTag): string | undefined {
  if (NOTE_KIND.test(tag.name)) return label(noteHeading(tag.name, titleOf(tag)));
  if (!NOTE.test(tag.name)) return undefined;
  const kind = firstOf(tag, 'type', 'style', 'variant') ?? '';
  return label(noteHeading(/^\w+$/.test(kind) ? kind : 'note', titleOf(tag)));
}

/** The name of a tab, step or file, or the variant of the page that a part belongs to. */
export function captionOf(tag: SourceTag): string | undefined {
  if (HTML_ELEMENT.test(tag.name)) return undefined;
  const variant = /^(tab(item)?|lang)$/i.test(tag.name)
    ? firstOf(tag, 'value', 'name', 'lang')
    : '';
  const caption = titleOf(tag) ?? variant;
  return caption ? label(caption) : undefined;
}

/** The Markdown for a simple HTML formatting tag. */
export function markOf({ name, isClosing }: SourceTag, isMidLine: boolean): string | undefined {
  if (/^t[dh]$/.test(name)) return isClosing && isMidLine ? ' | ' : '';
  if (/^h[1-6]$/.test(name)) return isClosing ? '\n' : `\n${'#'.repeat(Number(name[1]))} `;
  if (/^(a|b|strong|i|em|span|su[bp]|u|small|img|source|picture)$/.test(name)) return '';
  if (name === 'li') return isClosing ? '\n' : '- ';
  return name === 'br' ? ' ' : undefined;
}
