/** A text in Markdown, and where it is from: an address, or a file in the package. */
export interface Page {
  source: string;
  markdown: string;
}

export interface SkippedPage {
  url: string;
  reason: string;
  /** It failed for a cause that may pass, and was not left out by a rule. */
  isFault?: boolean;
  /** A larger page limit would let it in. */
  isOverLimit?: boolean;
}

/** The library, and the Angular, that docs are read for. */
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
  sitePages: Page[];
  skipped: SkippedPage[];
}
