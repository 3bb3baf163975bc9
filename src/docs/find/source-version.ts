const NUMBERS = String.raw`(\d{1,4}(?:\.\d+){0,2}(?:-(?:alpha|beta|rc|next)[.\d]*)?)(?:\.x){0,2}`;
// A tag may start with its package's name, as in `name@1.2.0` or `name-1.2.0`.
const GIT_REF = new RegExp(String.raw`(?:^|[@_-])v?${NUMBERS}$`);
const FOLDER = new RegExp(String.raw`^(?:[^@]+@)?(?:v|version-)?${NUMBERS}$`);
const SUBDOMAIN = /^v(\d{1,3})(?:-(\d+))?\./;

/** A bare number may be a chapter, and a version in the last segment may be release notes. */
function versionFolderIn(segments: readonly string[]): number {
  return segments.findIndex(
    (segment, at) =>
      (at < segments.length - 1 || segment.includes('@')) &&
      /\D/.test(segment) &&
      FOLDER.test(segment),
  );
}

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
export function versionInUrl(href: string): string | undefined {
  if (!/^https?:/.test(href) || !URL.canParse(href)) return undefined;
  const url = new URL(href);
  const ref = gitRefOf(url);
  if (ref !== undefined) return GIT_REF.exec(ref)?.[1];
  const [, major, minor] = SUBDOMAIN.exec(url.hostname) ?? [];
  if (major !== undefined) return minor === undefined ? major : `${major}.${minor}`;
  const segments = url.pathname.split('/');
  return FOLDER.exec(segments[versionFolderIn(segments)] ?? '')?.[1];
}

function atRef(url: URL, ref: string, other: string): URL {
  const { pathname } = url;
  const repository = pathname.split('/', 3).join('/');
  const path = pathname.slice(pathname.indexOf(`/${ref}/`, repository.length) + ref.length + 1);
  return new URL(`${repository}/${other}${path}`, url);
}

/** The same page in the current docs, where the URL names a version. */
export function withoutVersion(url: URL): URL | undefined {
  if (versionInUrl(url.href) === undefined) return undefined;
  const ref = gitRefOf(url);
  if (ref !== undefined) return atRef(url, ref, 'HEAD');
  const plain = new URL(url);
  if (SUBDOMAIN.test(url.hostname)) {
    plain.hostname = url.hostname.replace(SUBDOMAIN, '');
    return plain;
  }
  const segments = url.pathname.split('/');
  const at = versionFolderIn(segments);
  const from = /^(archives?|versions?)$/.test(segments[at - 1] ?? '') ? at - 1 : at;
  const name = /^([^@]+)@/.exec(segments[at] ?? '')?.slice(1) ?? [];
  plain.pathname = segments.toSpliced(from, at - from + 1, ...name).join('/');
  return plain;
}

/** The same file under the other usual spellings of its release's tag. */
export function otherTagsFor(url: URL, packageName: string): URL[] {
  const [ref, version] = [gitRefOf(url), versionInUrl(url.href)];
  if (ref === undefined || version === undefined) return [];
  return [`v${version}`, version, `${packageName}@${version}`]
    .filter((tag) => tag !== ref)
    .map((tag) => atRef(url, ref, tag));
}
