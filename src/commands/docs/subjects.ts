import semver from 'semver';
import { packageForCommonName } from '../../dependencies/common-names.js';
import type { Dependency } from '../../dependencies/read.js';
import { docsUrlInEcosystem, docsUrlInPackage } from '../../docs/find/docs-urls.js';
import type { DocsSubject } from '../../docs/page.js';
import type { RecipeDefinition } from '../../recipes/definition.js';
import type { PackageContents } from '../../registry/contents.js';
import type { Registry } from '../../registry/registry.js';
import { IntegrateError } from '../../system/errors.js';
import { installedPackage, packageDirectory } from '../../workspace/packages.js';
import { isPlainVersion, type LibrarySpec } from './names.js';

export interface LookupContext {
  cwd: string;
  dependencies: () => Promise<Dependency[]>;
  registry: () => Promise<Registry>;
  /** The newest cached version of a library. */
  cachedVersion: (name: string, range?: string) => string | undefined;
}

export interface Subject extends DocsSubject {
  entry?: RecipeDefinition;
  ecosystem: Dependency['ecosystem'];
}

export async function publishedVersion(
  name: string,
  range: string,
  { registry }: LookupContext,
): Promise<string | undefined> {
  // npm would treat a name with more slashes as a git repository.
  if (!/^(@[^/]+\/)?[^/]+$/.test(name)) return undefined;
  return (await (await registry()).releases(name, range))[0]?.version;
}

/** Resolves a spec to a library and a version. The registry is asked last, and only for a range. */
export async function subjectOf(
  { name: typed, version }: LibrarySpec,
  hasUrl: boolean,
  context: LookupContext,
): Promise<Subject> {
  const { CATALOG, findEntry } = await import('../../recipes/catalog/index.js');
  const isExact = version !== undefined && semver.valid(version) !== null;
  const dependencies =
    isExact && hasUrl && !packageForCommonName(typed) ? [] : await context.dependencies();
  const has = (name: string | undefined): Dependency | undefined =>
    dependencies.find((other) => other.name.toLowerCase() === name?.toLowerCase());
  // A project dependency or a catalog name wins over a common name.
  const given =
    (has(typed) ?? findEntry(CATALOG, typed)) ? typed : (packageForCommonName(typed) ?? typed);
  const found = findEntry(CATALOG, given);
  const isOtherPackage =
    found?.aliases?.includes(given) || (has(given) && given !== found?.package);
  const entry =
    found?.fallback?.package === given && !has(found.package)
      ? found.fallback
      : isOtherPackage
        ? undefined
        : found;
  const dependency = has(entry?.package ?? given);
  const named = {
    name: entry?.name ?? given,
    package: entry?.package ?? dependency?.name ?? given,
    entry,
    ecosystem: dependency?.ecosystem ?? 'npm',
  };

  const own = dependency?.version;
  if (isExact || (version !== undefined && named.ecosystem !== 'npm'))
    return { ...named, version: version };
  if (own !== undefined && (version === undefined || semver.satisfies(own, version)))
    return { ...named, version: own };
  const resolved =
    context.cachedVersion(named.package, version) ??
    (named.ecosystem === 'npm'
      ? await publishedVersion(named.package, version ?? '*', context).catch((error: unknown) => {
          if (!hasUrl) throw error;
          return undefined;
        })
      : undefined);
  if (resolved !== undefined) return { ...named, version: resolved };
  if (isPlainVersion(version ?? 'latest')) return { ...named, version: version ?? 'latest' };
  throw new IntegrateError(
    'invalid-version',
    `No release of ${given} matches the version "${version}".`,
    `Name one, as in: ${given}@1.2.0`,
  );
}

/** The package at exactly that version, from the project or the registry, where there is one. */
export async function contentsOf(
  { package: name, version, ecosystem }: Subject,
  context: LookupContext,
): Promise<PackageContents | undefined> {
  if (ecosystem !== 'npm' || !semver.valid(version)) return undefined;
  const { readPackage } = await import('../../registry/contents.js');
  if (installedPackage(context.cwd, name)?.version === version)
    return readPackage(packageDirectory(context.cwd, name) as string);
  if ((await publishedVersion(name, version, context)) === undefined) return undefined;
  return (await context.registry()).contents(`${name}@${version}`);
}

export function docsUrlsOf(
  { entry, ecosystem, package: name, version }: Subject,
  contents: PackageContents | undefined,
  readme: string | undefined,
): string[] {
  if (entry && semver.valid(version)) return entry.docs(version);
  return [
    (contents
      ? docsUrlInPackage(contents.manifest, readme)
      : docsUrlInEcosystem(ecosystem, name, version)) ?? [],
  ].flat();
}
