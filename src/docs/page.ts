/** A Markdown text and its source, which is a URL or a file in the package. */
export interface Page {
  source: string;
  markdown: string;
  /**
   * The release (21.2.1) or the line of releases (21.2, 21) that it describes. Absent where the
   * source does not say: then it is the site's current docs, which may be of another version.
   */
  version?: string;
}

export interface SkippedPage {
  url: string;
  reason: string;
  /** It failed with a transient error, and was not excluded by a rule. */
  isFault?: boolean;
  /** It is part of the docs, and the site does not have it or does not let it be read. */
  isMissing?: boolean;
  /** It is a list of pages, such as a sitemap, so an unknown number of them is missing. */
  isListing?: boolean;
  /** A larger page limit would let it in. */
  isOverLimit?: boolean;
}

/** The library and the Angular version that docs are read for. */
export interface DocsSubject {
  name: string;
  package: string;
  version: string;
  /** Absent outside a workspace. */
  angularMajor?: number;
}

export interface PackagePages {
  readme: Page | undefined;
  declarations: Page | undefined;
}

/** All that was read about one library. */
export interface LibraryDocs extends DocsSubject, PackagePages {
  description: string | undefined;
  /** The pages that a reference quotes: the requested ones, and a few for each topic. */
  sitePages: Page[];
  /** The rest of a cached site, read from disk one at a time. */
  otherPages?: () => Iterable<Page>;
  /** What belongs to the docs and was not read: it failed, was over the limit, or the run was offline. */
  skipped: SkippedPage[];
}
