export interface RawPage {
  url: URL;
  contentType: string;
  body: Buffer;
}

export interface ExtractedPage {
  /** From JSON-LD, else the content's h1, else <title>. */
  title: string;
  /** What <title> says, which often names the site. */
  documentTitle?: string;
  /** ISO 8601. */
  modified?: string;
  markdown: string;
  asksForPassword: boolean;
  /** A client-side app with next to no content, which only a browser would fill. */
  isShell: boolean;
  hasScripts?: boolean;
  /** The content has a place that a script may fill: one that says so, or an empty one. */
  placeholder?: 'loading' | 'empty';
  /** The framework that built the site. */
  generator?: string;
  /** Each page that the navigation nests, with the page that it stands under. */
  menu?: [page: string, parent: string][];
  hasUnlinkedMenu?: boolean;
  /** Absolute, from the whole page, without nofollow ones. Only a hash route keeps its fragment. */
  links: string[];
  canonical?: string;
  /** The same page as Markdown. */
  alternate?: string;
  /** Where a meta refresh leads. */
  refresh?: string;
  language?: string;
  /** The meta tags that hold a robots directive, with names in lower case. */
  robots: { name: string; content: string }[];
  /** From 0 to 100, with the cause of each deduction. */
  quality: { score: number; causes: string[] };
}
