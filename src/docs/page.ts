/** A text in Markdown, and where it is from: an address, or a file in the package. */
export interface Page {
  source: string;
  markdown: string;
}

export interface SkippedPage {
  url: string;
  reason: string;
}

/** The library, and the Angular, that docs are read for. */
export interface DocsSubject {
  name: string;
  package: string;
  version: string;
  angularMajor: number;
}
