import semver from 'semver';
import type { PackageJson } from '../../workspace/packages.js';

const GITHUB =
  /(?:github\.com[:/]|^github:|^)([\w-]+\/[\w.-]+?)(?:\.git)?(?:\/tree\/[^/#]+(\/[^#]*?))?\/?(?:#.*)?$/;
const DOCS_LINK =
  /(?<!!)\[[^\]\n[]*\b(?:documentation|docs|getting started)\b[^\]\n]*\]\((https?:[^)\s]+)\)/gi;
const REPOSITORY_ROOT = /^https?:\/\/(www\.)?github\.com\/[^/]+\/[^/]+\/?(#.*)?$/;
const ANGULAR_SITE = /^https?:\/\/(www\.)?angular\.(dev|io)\b/;
const FRAMEWORK_REPOSITORY = /\bangular\/angular(-cli)?(\.git)?(?![\w-])/;
const FIRST_MAJOR_ON_ANGULAR_DEV = 18;

/** The README's URL at the release's tag. If that tag does not exist, the crawl tries others. */
function rawReadme(
  href: string | undefined,
  version: string | undefined,
  directory: string = '',
): string | undefined {
  const [, repository, folder = directory && `/${directory}`] = GITHUB.exec(href ?? '') ?? [];
  const ref = semver.valid(version) ? `v${version}` : 'HEAD';
  return repository && `https://raw.githubusercontent.com/${repository}/${ref}${folder}/README.md`;
}

function angularSite(version: string | undefined): string {
  const major = semver.parse(version)?.major;
  // The build tools number their releases from 0.
  if (!major) return 'https://angular.dev/';
  return major < FIRST_MAJOR_ON_ANGULAR_DEV
    ? `https://v${major}.angular.io/docs`
    : `https://v${major}.angular.dev/`;
}

/** The docs URL that a package names. A GitHub repository is read as raw Markdown. */
export function docsUrlInPackage(
  { name, version, homepage, repository }: PackageJson,
  readme: string = '',
): string | undefined {
  const isRepository = (href: string): boolean =>
    /^https?:\/\/(www\.)?(github|npmjs)\.com\//.test(href);
  const { url, directory } =
    typeof repository === 'string' ? { url: repository, directory: undefined } : (repository ?? {});
  const links = [...readme.matchAll(DOCS_LINK)].map(([, href = '']) => href);
  // Other packages link to Angular's site too, but it does not document them.
  const isFramework =
    name?.startsWith('@angular/') &&
    (FRAMEWORK_REPOSITORY.test(url ?? 'angular/angular') || ANGULAR_SITE.test(homepage ?? ''));
  if (isFramework) return angularSite(version);
  if (homepage && !isRepository(homepage)) return homepage;
  const linked = links.find((href) => !isRepository(href) && !ANGULAR_SITE.test(href));
  return linked ?? rawReadme(url, version, directory) ?? rawReadme(homepage, version);
}

/**
 * The pages that a plan reads beside a package's README. A repository's front page would only repeat
 * a README that shows code. One that shows none points to the docs, on a site or in the repository.
 */
export function docsUrlsForSetUp(manifest: PackageJson, readme: string = ''): string[] {
  const { version, homepage, repository } = manifest;
  const hasCode = readme.includes('```') || readme.includes('~~~');
  if (hasCode) return homepage && !REPOSITORY_ROOT.test(homepage) ? [homepage] : [];
  const url = typeof repository === 'string' ? repository : repository?.url;
  const urls = [docsUrlInPackage(manifest, readme), rawReadme(url, version)];
  return [...new Set(urls.flatMap((own) => own ?? []))];
}

/** The sites that document every package of their language. */
export function docsUrlInEcosystem(
  ecosystem: string,
  name: string,
  version: string,
): string | undefined {
  if (ecosystem === 'cargo')
    return `https://docs.rs/${name}/${version}/${name.replaceAll('-', '_')}/`;
  return ecosystem === 'go' ? `https://pkg.go.dev/${name}@v${version}` : undefined;
}
