const NUMBERS = String.raw`(\d{1,4}(?:\.\d+){0,2}(?:-(?:alpha|beta|rc|next)[.\d]*)?)(?:\.x){0,2}`;
// A tag may start with its package's name, as in `name@1.2.0` or `name-1.2.0`.
const GIT_REF = new RegExp(String.raw`(?:^|[@_-])v?${NUMBERS}$`);
const FOLDER = new RegExp(String.raw`^(?:[^@]+@)?(?:v|version-)?${NUMBERS}$`);
const SUBDOMAIN = /^v(\d{1,3})(?:-(\d+))?\./;

/** The branch or tag in the URL of a repository's file. */
export function gitRefOf({ hostname, pathname }: URL): string | undefined {
  if (hostname !== 'raw.githubusercontent.com') return undefined;
  const rest = pathname.split('/').slice(3);
  const [first = '', second = ''] = rest[0] === 'refs' ? rest.slice(2) : rest;
  return first.startsWith('@') ? `${first}/${second}` : first;
}

/**
 * The release (21.2.1) or the line of releases (21.2, 21) that a URL names in its tag, subdomain
 * or folder. A site that names none has its current docs, whichever version those describe.
 */
export function versionInUrl(address: string): string | undefined {
  if (!/^https?:/.test(address) || !URL.canParse(address)) return undefined;
  const url = new URL(address);
  const ref = gitRefOf(url);
  if (ref !== undefined) return GIT_REF.exec(ref)?.[1];
  const [, major, minor] = SUBDOMAIN.exec(url.hostname) ?? [];
  if (major !== undefined) return minor === undefined ? major : `${major}.${minor}`;
  // A bare number may as well be a chapter, and a last segment a page of release notes.
  const segments = url.pathname.split('/');
  return segments
    .filter(
      (segment, at) => (at < segments.length - 1 || segment.includes('@')) && /\D/.test(segment),
    )
    .map((folder) => FOLDER.exec(folder)?.[1])
    .find(Boolean);
}
