export type Role = 'heading' | 'list item' | 'link' | 'control' | 'picture' | 'text';

/** Something on a page that a person can read, look at or use. */
export interface Item {
  /** The tags from the body down to it. Like elements share one. */
  path: string;
  /** For messages, such as `div#menu.collapse`. */
  name: string;
  role: Role;
  text: string;
  /** Its left, top, width and height on the page. */
  box: [number, number, number, number];
  /** The share of it that can be seen or scrolled to, from 0 to 1. */
  shown: number;
  /** What keeps most of it from being seen. */
  hiddenBy?: 'style' | 'clipping' | 'edge';
  /** The name of what lies on top of it. Only the first screen is tested. */
  coveredBy?: string;
  /** Of its own text against the background, from 1 to 21. Unknown on an image. */
  contrast?: number;
  /** Of its own text, as drawn. */
  fontSize?: number;
  isBlurred: boolean;
  /** Whether it looks like what it is: a heading larger than text, a link unlike it, and so on. */
  looksLikeRole: boolean;
  /** A control or link takes input; a picture has loaded. */
  isUsable: boolean;
  /** False for what a script has put beside the app's root element. */
  isInApp: boolean;
  /** Its font, colours and borders, to tell a restyle. */
  style: string;
}

/** What a person would see of one page. */
export interface PageSnapshot {
  /** Where the page ended up, as a route. */
  route: string;
  hasStarted: boolean;
  items: Item[];
  /** The routes that its links lead to. */
  links: string[];
  errors: string[];
  /** Those of the errors that were thrown, and not just logged. */
  thrown: string[];
  hasFailedRequest: boolean;
}
