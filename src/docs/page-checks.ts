import type { ExtractedPage } from './extract/page.js';

const MIN_CHARACTERS = 120;
// A guide may be about errors or signing in, but a real error or login page is short and has no
// code.
const MAX_ERROR_PAGE_CHARACTERS = 1500;
const ERROR_PAGE =
  /\b(40[0-9]|410|50[0-9])\b|not found|no longer exists|access denied|forbidden|unavailable|something went wrong|just a moment|attention required|domain (is )?(for sale|parked|expired)/i;
const NOT_FOUND =
  /\b404\b|not found|(does not|doesn['’]t|no longer) exist|(could ?n.t|can.?not|can['’]t) (be )?f(i|ou)nd/i;
const LOGIN_PAGE = /\b(log ?in|sign ?in|authentication required)\b/i;
const LOGIN_PATH = /\/(log-?in|sign-?in|sign_in|sso)\/?$/i;

function alphanumeric(text: string): string {
  return text.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** The ways that docs spell a library: `@acme/ngx-charts` is also "Acme" and "charts". */
function spellings(names: readonly string[]): string[] {
  const parts = names.flatMap((name) => name.split('/'));
  const stems = parts.map((part) => part.replace(/^(ngx?\d?|angular)-|[-.](angular|js)$/g, ''));
  const significant = [...parts, ...stems]
    .map(alphanumeric)
    .filter((word) => word.length >= 3 && !['angular', 'core'].includes(word));
  return [...names.map(alphanumeric), ...significant];
}

export function mentions(text: string, names: readonly string[]): boolean {
  const letters = alphanumeric(text);
  return spellings(names).some((word) => letters.includes(word));
}

/** Whether this is an app's "not found" view. */
export function isErrorView({ title, markdown }: ExtractedPage): boolean {
  const isShort = !markdown.includes('```') && markdown.length < MAX_ERROR_PAGE_CHARACTERS;
  return isShort && NOT_FOUND.test(`${title} ${markdown.slice(0, MIN_CHARACTERS)}`);
}

/** The reason to drop a page of a crawl. One that is merely about errors or signing in is kept. */
export function whyNotAPage({
  title,
  markdown,
  asksForPassword,
  isShell,
}: ExtractedPage): string | undefined {
  const isShort = !markdown.includes('```') && markdown.length < MAX_ERROR_PAGE_CHARACTERS;
  if (isShort && asksForPassword) return 'it is a login page';
  if (isShort && /^(404\b|(page )?not found)/i.test(title)) return 'it is an error page';
  if (markdown.trim() !== '') return undefined;
  return isShell ? 'it is an empty shell, also in a browser' : 'it is empty';
}

/**
 * The reason why a page that answered 200 is not this library's docs. Empty `names` skips the name
 * check.
 */
export function whyNotDocs(
  { title: own, documentTitle, markdown, asksForPassword }: ExtractedPage,
  url: URL,
  names: readonly string[],
): string | undefined {
  const title = documentTitle || own;
  const prose = markdown.replace(/\]\([^)]*\)/g, '').replace(/\s+/g, ' ');
  const hasCode = markdown.includes('```');
  const heading = `${title} ${/^#+ .*/m.exec(markdown)?.[0] ?? ''}`;
  if (!hasCode && prose.length < MAX_ERROR_PAGE_CHARACTERS) {
    if (asksForPassword || LOGIN_PAGE.test(heading) || LOGIN_PATH.test(url.pathname)) {
      return 'it is a login page';
    }
    if (ERROR_PAGE.test(heading)) return 'it is an error page';
  }
  if (/^(404\b|page not found)/i.test(title)) return 'it is an error page';
  if (!hasCode && prose.length < MIN_CHARACTERS) {
    return 'it is an empty shell';
  }
  return names.length === 0 || mentions(`${title} ${prose}`, names)
    ? undefined
    : `it never mentions ${names[0]}`;
}
