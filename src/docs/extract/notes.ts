import { titleText } from './inline.js';
import { noteHeading } from './markdown.js';
import { classOf, erase, find, findAll, hasClass, isTag, named, textOf, type Tag } from './tree.js';

const NOTE =
  /^((theme-|nextra-|docs-|markdown-|bd-)?(admonition|callout|alert)|hint|notice|note|tip|warning|caution|custom-block|starlight-aside|ng-doc-blockquote)$/;
const KIND =
  /(?<![a-z])(note|tip|info|warning|caution|danger|important|error|success|example|question|deprecated|attention|seealso|details)(?![a-z])/i;
const TITLE = /(admonition|block|alert|aside|callout)[-_]*(title|heading)/i;

function isNote(tag: Tag): boolean {
  if (!/^(div|aside|blockquote|section|details|p)$|-/.test(tag.name)) return false;
  const { role, 'data-callout-type': type } = tag.attributes;
  return role === 'note' || type !== undefined || NOTE.test(tag.name) || hasClass(tag, NOTE);
}

/** Gives each note its heading as `data-note`, in place of its title element. */
export function labelNotes(root: Tag): void {
  for (const note of findAll(root, isNote)) {
    if (note.parent?.attributes['data-note'] && note.parent.children.length === 1) continue;
    const { type = '', 'data-type': short = '', 'data-callout-type': long = '' } = note.attributes;
    const classes = classOf(note).replace(/\S*:\S*/g, '');
    const icon = note.children
      .filter(isTag)
      .find((tag) => /^\p{Extended_Pictographic}\ufe0f?$/u.test(textOf(tag)));
    const kind =
      KIND.exec(`${long} ${short} ${type} ${classes}`)?.[1] ??
      (/[⚠🚫]/u.test(textOf(icon)) ? 'warning' : 'note');
    if (icon) erase(icon);
    const first = find(
      note,
      (tag) => tag.name === 'summary' || hasClass(tag, TITLE) || isNote(tag),
    );
    const title = first && !isNote(first) && !find(first, named('pre')) ? first : undefined;
    note.attributes['data-note'] = noteHeading(
      kind.replace('seealso', 'see also'),
      titleText(title),
    );
    if (title) erase(title);
  }
}
