import { isReadme, type PackageContents } from '../registry/contents.js';
import { summariseDeclarations } from './declarations.js';
import type { DocsSubject, LibraryDocs, PackagePages, Page } from './page.js';
import type { DocsUrls, SiteReader } from './site.js';

export function pagesInPackage(contents: PackageContents): PackagePages {
  const { name, version } = contents.manifest;
  const inPackage = (what: string | undefined, markdown: string | undefined): Page | undefined =>
    markdown ? { source: `${what} in ${name}@${version}`, markdown, version } : undefined;
  const [path, readme] = [...contents.texts].find(([file]) => isReadme(file)) ?? [];
  return {
    readme: inPackage(path, readme),
    declarations: inPackage('type declarations', summariseDeclarations(contents)),
  };
}

/** Reads the site, and the package itself, which matches the exact version. */
export async function gatherDocs(
  { contents, ...subject }: DocsSubject & { contents: PackageContents },
  docsUrls: DocsUrls,
  sites: SiteReader,
): Promise<LibraryDocs> {
  const site = await sites.read(subject, docsUrls);
  return {
    ...subject,
    ...site,
    description: contents.manifest.description,
    ...pagesInPackage(contents),
  };
}
