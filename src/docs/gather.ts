import { isReadme, type PackageContents } from '../registry/contents.js';
import { summariseDeclarations } from './declarations.js';
import type { DocsSubject, Page, SkippedPage } from './page.js';
import { readSite, type Addresses, type DocsSettings } from './site.js';

/** All that was read about one library. */
export interface LibraryDocs extends DocsSubject {
  description: string | undefined;
  sitePages: Page[];
  readme: Page | undefined;
  declarations: Page | undefined;
  skipped: SkippedPage[];
}

/** Reads the site, and the package itself, which matches the exact version. */
export async function gatherDocs(
  { contents, ...subject }: DocsSubject & { contents: PackageContents },
  addresses: Addresses,
  settings: DocsSettings,
): Promise<LibraryDocs> {
  const site = await readSite(subject, addresses, settings);
  const inPackage = (what: string | undefined, markdown: string | undefined): Page | undefined =>
    markdown ? { source: `${what} in ${subject.package}@${subject.version}`, markdown } : undefined;
  const [path, readme] = [...contents.texts].find(([file]) => isReadme(file)) ?? [];
  return {
    ...subject,
    ...site,
    description: contents.manifest.description,
    readme: inPackage(path, readme),
    declarations: inPackage('type declarations', summariseDeclarations(contents)),
  };
}
