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
  /** Set if a script may still fill a part of the content: it shows a loading text, or is empty. */
  placeholder?: 'loading' | 'empty';
  /** The framework that built the site. */
  generator?: string;
  /** Each page that is nested in the navigation, with its parent page. */
  menu?: [page: string, parent: string][];
  hasUnlinkedMenu?: boolean;
  /**
   * The page's links as absolute URLs, without nofollow ones. Only a hash route keeps its fragment.
   */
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
