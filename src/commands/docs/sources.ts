import type { Draft } from '../../docs/cache/draft.js';
import { isFromSite, type DocsIndex, type PageEntry } from '../../docs/cache/index-file.js';
import { pagesInPackage } from '../../docs/gather.js';
import { printable } from '../../system/text.js';
import type { DocsContext } from './context.js';
import { docsUrlsOf, contentsOf, type Subject } from './subjects.js';

export async function askForUrl(name: string, { options }: DocsContext): Promise<string[]> {
  const text = `Where are the docs of ${name}? Give a URL, or leave it empty to skip.`;
  const reply = (await options.ask?.({ text, kind: 'text', choices: [] }))?.trim();
  return reply ? [reply] : [];
}

/**
 * An older entry lacks `isFromUser`, but has pages from the package only if the user gave no URL.
 */
export function hasUrlsFromUser({ isFromUser, pages }: DocsIndex): boolean {
  return isFromUser ?? pages.every(isFromSite);
}

/** The URLs to read, and the package's own pages if the package had to be opened to find them. */
export async function sourcesOf(
  subject: Subject,
  given: readonly string[],
  previous: DocsIndex | undefined,
  draft: Draft,
  context: DocsContext,
): Promise<{ urls: readonly string[]; isFromUser: boolean; own: PageEntry[] }> {
  const kept =
    previous?.pages.filter((page) => !isFromSite(page) && draft.cacheEntry.has(page)) ?? [];
  const isFromUser = given.length > 0 || (previous !== undefined && hasUrlsFromUser(previous));
  // With --force the URLs are looked up again, since the recipe or package may have better ones now.
  const earlier =
    context.options.force && previous?.isFromUser === false ? [] : (previous?.addresses ?? []);
  const known = given.length > 0 ? given : earlier;
  // An entry from `add` lacks the package's API, which its reference tells the reader to search for.
  const lacksPackage = !isFromUser && previous?.method === 'pages' && kept.length === 0;
  if (known.length > 0 && !context.options.offline && !lacksPackage)
    return { urls: known, isFromUser, own: kept };

  const contents = await contentsOf(subject, context);
  const { readme, declarations } = contents
    ? pagesInPackage(contents)
    : { readme: undefined, declarations: undefined };
  const own = [readme, declarations].flatMap((page) =>
    page
      ? draft.write(
          { url: page.source, title: page.source, quality: { score: 100, causes: [] } },
          printable(page.markdown),
        )
      : [],
  );
  const urls = known.length > 0 ? known : docsUrlsOf(subject, contents, readme?.markdown);
  if (urls.length > 0 || context.options.offline)
    return { urls, isFromUser: isFromUser && known.length > 0, own };
  return { urls: await askForUrl(subject.name, context), isFromUser: true, own };
}
