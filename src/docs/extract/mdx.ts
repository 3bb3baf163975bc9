import { dedented } from './markdown.js';
import type { Segment } from './fences.js';

const COMPONENT = /^ *<\$?[A-Z][\w.]*[\s/>]/m;
const MODULE_CODE =
  /^(import\s+(["'{*]|[\w$]+(,| from ))|export (const|let|default|function|async|\{))/;
const EXPORTED_MARKUP = /^export const (\w+) = \(\n([^]*)\n\);?\s*$/;

/** MDX without its imports and exports. Markup that it exports goes where it is first used. */
export function withoutModuleCode(segments: Segment[], url: URL): Segment[] {
  const isMdx =
    url.pathname.endsWith('.mdx') ||
    segments.some(({ text, info }) => info === undefined && COMPONENT.test(text));
  if (!isMdx) return segments;

  const exported = new Map<string, string>();
  let unclosed = 0;
  const clean = (paragraph: string): string[] => {
    const isModuleCode = MODULE_CODE.test(paragraph.replace(/^\n/, ''));
    if (isModuleCode || (unclosed > 0 && /^[\s})\]]/.test(paragraph))) {
      unclosed =
        (isModuleCode ? 0 : unclosed) +
        paragraph.split(/[{([]/).length -
        paragraph.split(/[})\]]/).length;
      const [, name, markup] = EXPORTED_MARKUP.exec(paragraph.trim()) ?? [];
      if (name && markup) exported.set(`{${name}}`, dedented(markup));
      const heading = paragraph.search(/^#+ /m);
      return heading < 0 ? [] : [paragraph.slice(heading)];
    }
    unclosed = 0;
    const markup = exported.get(paragraph.trim());
    if (markup) exported.set(paragraph.trim(), ' ');
    return [markup ?? paragraph];
  };
  return segments.map(({ text, info }) =>
    info === undefined ? { text: text.split('\n\n').flatMap(clean).join('\n\n') } : { text, info },
  );
}
