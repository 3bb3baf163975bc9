import { gitRefOf } from './source-version.js';

const DOCS = /^(docs?|documentation|manual|handbook)$/;
const BESIDE_DOCS = /^(api|reference|guides?|tutorials?|examples?|components?|learn)$/;
const START_PAGE =
  /^(get(ting)?-started|install(ation)?|intro(duction)?|overview|quick-?start|set-?up|start|usage)$/;
const NOT_DOCS =
  /^(blogs?|news|posts?|press|pricing|careers|jobs|about(-us)?|contact(-us|-sales)?|customers|case-studies|showcase|sponsors?|partners|team|legal|privacy(-policy)?|terms(-of-\w+)?|newsletter|enterprise|shop|log-?in|sign-?(in|up)|search|tags|authors)$/;
const ASSET =
  /\.(png|jpe?g|gif|svg|webp|avif|ico|css|m?js|map|json|xml|rss|atom|pdf|zip|t?gz|woff2?|ttf|mp[34]|webm|ipynb|rst\.txt)$/i;
const VERSION = /^(?:v|version-)?(\d{1,3})(?:\.(?:\d+|x)){0,2}$|^(next|canary|nightly|unstable)$/;
const LOCALE =
  /^(ar|bn|ca|cs|da|de|el|en|es|fa|fi|fr|he|hi|hu|id|it|ja|ko|nl|pl|pt|ro|ru|sv|th|tr|uk|vi|zh|cn)([-_][a-z]{2,4})?$/;
const OTHER_FRAMEWORK =
  /^(react|preact|vue|svelte|solid|lit|qwik|next(js)?|nuxt|ember|react-native)$/;

function segmentsOf({ pathname }: URL): string[] {
  return pathname.toLowerCase().split('/').filter(Boolean);
}

function siteOf({ host }: URL): string {
  return host.replace(/^www\./, '');
}

function languageOf(code: string): string {
  return code.toLowerCase().replace(/[-_].*/, '');
}

/** A bare number may be a chapter, and a version in the last segment may be release notes. */
function isVersionFolder(segments: readonly string[], at: number): boolean {
  const segment = segments[at] ?? '';
  return VERSION.test(segment) && /\D/.test(segment) && at < segments.length - 1;
}

/** The number of path segments that name the docs' root, and not a page in them. */
function rootLength(start: URL, names: readonly string[]): number {
  const segments = segmentsOf(start);
  // The owner, the repository and the branch.
  const ref = gitRefOf(start);
  if (ref !== undefined) return (segments[2] === 'refs' ? 4 : 2) + ref.split('/').length;
  // An archive has a folder for each release, with the whole site in it.
  if (/^(archives?|versions?)$/.test(segments[0] ?? '') && isVersionFolder(segments, 1))
    return Math.min(segments.length - 1, 3);
  const folders = /\.(html?|mdx?|txt|php)$/i.test(start.pathname)
    ? segments.slice(0, -1)
    : segments;
  const [first = ''] = folders;
  const docs = folders.findIndex((segment) => DOCS.test(segment));
  const named = folders.findIndex((segment, at) => at <= docs + 1 && names.includes(segment));
  const isWholeSite =
    segments.length > 1
      ? START_PAGE.test(first) || BESIDE_DOCS.test(first)
      : START_PAGE.test(first);
  const isFolder =
    folders.length > 1 ||
    folders !== segments ||
    start.pathname.endsWith('/') ||
    start.hostname.endsWith('.github.io');
  let length =
    Math.max(docs + 1, named + 1) || (isFolder && !isWholeSite ? Math.min(folders.length, 1) : 0);
  while ([VERSION, LOCALE, /^(latest|stable)$/].some((kind) => kind.test(folders[length] ?? '')))
    length++;
  return length;
}

/** Decides which URLs belong to one library's docs, in one version and one language. */
export class Scope {
  readonly root: URL;
  private readonly prefix: string[];
  private readonly language: string;
  /** These paths are learnt from the site. Each one excludes its sibling folders. */
  private ownVersion: string[] | undefined;
  private readonly angularFolders = new Set<string>();
  private readonly versionFolders = new Set<string>();
  private readonly plainFolders = new Set<string>();
  private readonly translated = new Set<string>();
  private hasDocsFolder = false;

  constructor(
    private readonly start: URL,
    names: readonly string[],
    private readonly version: string,
    language: string,
  ) {
    const segments = segmentsOf(start);
    this.prefix = segments.slice(0, rootLength(start, names));
    const folders = start.pathname.split('/').filter(Boolean).slice(0, this.prefix.length);
    this.root = new URL(`/${folders.map((folder) => `${folder}/`).join('')}`, start);
    this.language = languageOf(segments.find((segment) => LOCALE.test(segment)) ?? language);
  }

  isOnSite(url: URL): boolean {
    return [siteOf(this.root), `docs.${siteOf(this.root)}`].includes(siteOf(url));
  }

  contains(url: URL): boolean {
    const segments = segmentsOf(url);
    const isBelow = this.prefix.every(
      (segment, at) => segments[at]?.replace(/\.(md|html)$/, '') === segment,
    );
    return siteOf(url) === siteOf(this.root)
      ? isBelow
      : this.prefix.length === 0 && this.isOnSite(url);
  }

  /** Learns the site's version, language and framework folders from its URLs. */
  learn(urls: readonly URL[]): void {
    const major = /\d+/.exec(this.version)?.[0];
    const paths = urls
      .filter((url) => this.contains(url) && !this.isOtherLanguage(url))
      .map(segmentsOf);
    for (const segments of paths) {
      segments.forEach((segment, at) => {
        if (at < this.prefix.length) return;
        const parent = segments.slice(0, at).join('/');
        if (segment === 'angular') this.angularFolders.add(parent);
        if (languageOf(segment) === this.language && LOCALE.test(segment))
          this.translated.add(parent);
        if (at > this.prefix.length && !DOCS.test(segments[at - 1] ?? '')) return;
        if (!isVersionFolder(segments, at)) return void this.plainFolders.add(parent);
        this.versionFolders.add(parent);
        if (VERSION.exec(segment)?.[1] !== major) return;
        const isCloser = this.version.startsWith(`${segment.replace(/^\D+/, '')}.`);
        if (!this.ownVersion || isCloser) this.ownVersion = segments.slice(0, at + 1);
      });
    }
    this.hasDocsFolder ||=
      this.prefix.length === 0 && paths.filter(([first = '']) => DOCS.test(first)).length >= 3;
  }

  isWantedLanguage(language: string | undefined): boolean {
    return language === undefined || languageOf(language) === this.language;
  }

  private isOtherLanguage(url: URL): boolean {
    const code = ['lang', 'hl', 'locale'].map((name) => url.searchParams.get(name)).find(Boolean);
    return (
      !this.isWantedLanguage(code ?? undefined) ||
      segmentsOf(url).some((segment, at, all) => {
        const isFolder = at < all.length - 1 || url.pathname.endsWith('/');
        const mayBeOne =
          (at === this.prefix.length && isFolder) ||
          this.translated.has(all.slice(0, at).join('/'));
        return mayBeOne && LOCALE.test(segment) && !this.isWantedLanguage(segment);
      })
    );
  }

  private isOtherVersion(segments: string[]): boolean {
    const own = this.ownVersion;
    if (own) {
      const isSibling = own.slice(0, -1).every((segment, at) => segments[at] === segment);
      return isSibling && segments[own.length - 1] !== own.at(-1);
    }
    // If no folder has the wanted version, the unversioned pages beside those folders are used.
    return segments.some((_, at) => {
      const parent = segments.slice(0, at).join('/');
      return (
        isVersionFolder(segments, at) &&
        this.versionFolders.has(parent) &&
        this.plainFolders.has(parent)
      );
    });
  }

  /** The reason why a URL is not part of these docs, if there is one. */
  whyExcluded(url: URL): string | undefined {
    if (url.href === this.start.href) return undefined;
    if (!this.isOnSite(url)) return 'it is on another site';
    if (!this.contains(url)) return `it is outside the docs, which are under ${this.root.pathname}`;
    if (ASSET.test(url.pathname)) return 'it is not a page';
    const segments = segmentsOf(url);
    const [own = ''] = segments.slice(this.prefix.length);
    const isInDocs = this.prefix.some((segment) => DOCS.test(segment));
    if (isInDocs ? /^(blog|tags)$/.test(own) : NOT_DOCS.test(own.replace(/\.(html|md)$/, ''))) {
      return 'it is a blog or marketing page';
    }
    if (this.isOtherLanguage(url)) return 'it is in another language';
    const isBeside =
      this.hasDocsFolder &&
      siteOf(url) === siteOf(this.root) &&
      !DOCS.test(own) &&
      !BESIDE_DOCS.test(own);
    if (isBeside) return 'it is outside the docs, which have a folder of their own';
    if (this.isOtherVersion(segments)) return 'it is for another version';
    const isForOther = segments.some(
      (segment, at) =>
        OTHER_FRAMEWORK.test(segment) && this.angularFolders.has(segments.slice(0, at).join('/')),
    );
    return isForOther ? 'it is for another framework' : undefined;
  }
}
