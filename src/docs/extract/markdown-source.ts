import { splitAtFences } from './fences.js';
import { withoutModuleCode } from './mdx.js';
import { Cleaner } from './source-cleaner.js';

export interface CleanMarkdown {
  markdown: string;
  links: string[];
  missingIncludes: number;
}

/** Markdown or MDX as plain Markdown, with absolute links and no tags. */
export function cleanMarkdown(source: string, url: URL): CleanMarkdown {
  const segments = withoutModuleCode(splitAtFences(source), url);
  const closings = segments.flatMap(({ text, info }) =>
    info === undefined ? [...text.matchAll(/(?:<\/|\{%-? *(?:end|\/))([\w$.-]+)/g)] : [],
  );
  const cleaner = new Cleaner(url, new Set(closings.map(([, name = '']) => name)));
  for (const { text, info } of segments) {
    if (info === undefined) {
      cleaner.prose(text);
      cleaner.layout.endLine();
    } else cleaner.layout.verbatim(text);
  }
  const { layout, links, missingIncludes } = cleaner;
  return { markdown: layout.toString(), links, missingIncludes };
}
