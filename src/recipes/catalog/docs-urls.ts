import semver from 'semver';

/**
 * The URLs of files in a GitHub repository at a tag or branch. If that ref is missing, the fetcher
 * reads the newest.
 */
export function repositoryFiles(repository: string, ref: string, paths: string[]): string[] {
  return paths.map((path) => `https://raw.githubusercontent.com/${repository}/${ref}/${path}`);
}

export function angularGuides(version: string, paths: string[]): string[] {
  return paths.map((path) => `https://v${semver.major(version)}.angular.dev/${path}`);
}

export function ngrxGuides(version: string, pages: string[]): string[] {
  const folder =
    semver.major(version) >= 21 ? 'projects/www/src/app/pages' : 'projects/ngrx.io/content';
  return repositoryFiles(
    'ngrx/platform',
    version,
    pages.map((page) => `${folder}/guide/${page}.md`),
  );
}
