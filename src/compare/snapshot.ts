export type Role = 'heading' | 'list item' | 'link' | 'control' | 'picture' | 'text';

/** Something on a page that a user can read, see or use. */
export interface Item {
  /** The tag names from the body down to it. Similar elements have the same path. */
  path: string;
  /** For messages, such as `div#menu.collapse`. */
  name: string;
  role: Role;
  text: string;
  /** Its left, top, width and height on the page. */
  box: [number, number, number, number];
  /** The share of it that can be seen or scrolled to, from 0 to 1. */
  shown: number;
  /** What hides most of it. */
  hiddenBy?: 'style' | 'clipping' | 'edge';
  /** The name of the element that covers it. Only the first screen is tested. */
  coveredBy?: string;
  /** The contrast of its text with the background, from 1 to 21. Unknown on an image. */
  contrast?: number;
  /** The rendered size of its text. */
  fontSize?: number;
  isBlurred: boolean;
  /**
   * Whether it is styled for its role: a heading is larger than body text, a link stands out, and
   * so on.
   */
  looksLikeRole: boolean;
  /** Whether a control or link accepts input, or a picture has loaded. */
  isUsable: boolean;
  /** False for elements that a script added outside the app's root element. */
  isInApp: boolean;
  /** Its font, colors and borders, to detect a restyle. */
  style: string;
}

/** What a user would see of one page. */
export interface PageSnapshot {
  /** Where the page ended up, as a route. */
  route: string;
  hasStarted: boolean;
  items: Item[];
  /** The routes that its links lead to. */
  links: string[];
  errors: string[];
  /** The errors that were thrown, not just logged. */
  thrown: string[];
  hasFailedRequest: boolean;
}
