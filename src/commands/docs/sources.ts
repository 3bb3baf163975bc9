import type { Draft } from '../../docs/cache/draft.js';
import { isFromSite, type DocsIndex, type PageEntry } from '../../docs/cache/index-file.js';
import { pagesInPackage } from '../../docs/gather.js';
import { printable } from '../../system/text.js';
import type { DocsContext } from './context.js';
import { docsUrlsOf, contentsOf, type Subject } from './subjects.js';

export async function requestedUrl(name: string, { options }: DocsContext): Promise<string[]> {
  const text = `Where are the docs of ${name}? Give an address, or nothing to go on.`;
  const reply = (await options.ask?.({ text, kind: 'text', choices: [] }))?.trim();
  return reply ? [reply] : [];
}

/** An older entry does not say, but its package was opened only where the user gave none. */
export function hasUsersUrls({ isFromUser, pages }: DocsIndex): boolean {
  return isFromUser ?? pages.every(isFromSite);
}

/** The addresses to read, and the package's own pages where the package had to be opened for them. */
export async function sourcesOf(
  subject: Subject,
  given: readonly string[],
  previous: DocsIndex | undefined,
  draft: Draft,
  context: DocsContext,
): Promise<{ addresses: readonly string[]; isFromUser: boolean; own: PageEntry[] }> {
  const kept =
    previous?.pages.filter((page) => !isFromSite(page) && draft.cacheEntry.has(page)) ?? [];
  const isFromUser = given.length > 0 || (previous !== undefined && hasUsersUrls(previous));
  // A recipe or a package may know a better place by now.
  const earlier =
    context.options.force && previous?.isFromUser === false ? [] : (previous?.addresses ?? []);
  const known = given.length > 0 ? given : earlier;
  // The pages that `add` read come without the package's API, which its reference says to search here.
  const lacksPackage = !isFromUser && previous?.method === 'pages' && kept.length === 0;
  if (known.length > 0 && !context.options.offline && !lacksPackage)
    return { addresses: known, isFromUser, own: kept };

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
  const addresses = known.length > 0 ? known : docsUrlsOf(subject, contents, readme?.markdown);
  if (addresses.length > 0 || context.options.offline)
    return { addresses, isFromUser: isFromUser && known.length > 0, own };
  return { addresses: await requestedUrl(subject.name, context), isFromUser: true, own };
}
