import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import npa from 'npm-package-arg';
import { entryOfPackage, findEntry } from '../recipes/catalog/index.js';
import type { RecipeDefinition } from '../recipes/definition.js';
import { readPackage, type PackageContents } from '../registry/contents.js';
import type { Registry } from '../registry/registry.js';
import type { Release } from '../registry/release.js';
import { IntegrateError } from '../system/errors.js';
import { shorten } from '../system/text.js';

/** Where libraries are looked up. */
export interface Sources {
  catalog: readonly RecipeDefinition[];
  registry: Registry;
}

/** A requested library, before a version is chosen. */
export interface LibraryRequest {
  name: string;
  package: string;
  /** A range or a tag. */
  range: string;
  entry?: RecipeDefinition;
  /** As the user or the manifest wrote it. */
  word?: string;
  /** A catalog name that differs from it by one typo. */
  resembles?: string;
  /** Ignore its entry in the manifest. */
  refresh?: boolean;
  /** A release that did not compile here. Only older ones are considered. */
  olderThan?: Release;
  /** For a tarball, folder or URL: the spec to install, and the package's contents. */
  direct?: { spec: string; contents: PackageContents };
}

function parseSpec(word: string, cwd: string): npa.Result | undefined {
  try {
    return word.startsWith('-') ? undefined : npa(word, cwd);
  } catch {
    return undefined;
  }
}

/** Commas separate as spaces do, but not inside a path or a range. */
export function splitLibraries(words: readonly string[], cwd: string): string[] {
  return words
    .flatMap((word) => (existsSync(resolve(cwd, word)) ? [word] : word.split(',')))
    .map((word) => word.trim())
    .flatMap((word) => (parseSpec(word, cwd) ? [word] : word.split(/\s+/)))
    .filter((word) => word !== '');
}

export function requestByName(
  catalog: Sources['catalog'],
  name: string,
  range: string = '*',
): LibraryRequest {
  const found = findEntry(catalog, name);
  // A range after the fallback's package name selects the fallback.
  const entry = range !== '*' && found?.fallback?.package === name ? found.fallback : found;
  return { name: entry?.name ?? name, package: entry?.package ?? name, range, entry };
}

/** The request for the library's fallback package, unless the user asked for specific releases. */
export function fallbackOf(request: LibraryRequest): LibraryRequest | undefined {
  const entry = request.entry?.fallback;
  if (!entry || request.range !== '*' || request.direct || request.olderThan) return undefined;
  return { ...request, package: entry.package, entry };
}

function invalidLibrary(word: string): IntegrateError {
  return new IntegrateError(
    'invalid-library',
    `${JSON.stringify(shorten(word, 80))} is not a library.`,
    'Give a catalog name, a package name, name@range, a tarball or a folder.',
  );
}

async function parseRequest(word: string, cwd: string, sources: Sources): Promise<LibraryRequest> {
  const parsed = parseSpec(word, cwd);
  if (!parsed || parsed.type === 'alias') throw invalidLibrary(word);
  if (parsed.registry) {
    if (!parsed.name) throw invalidLibrary(word);
    return requestByName(sources.catalog, parsed.name, parsed.fetchSpec ?? '*');
  }

  const isLocal = parsed.type === 'file' || parsed.type === 'directory';
  const spec = (isLocal ? parsed.fetchSpec : parsed.rawSpec) ?? word;
  const contents = await (isLocal ? readPackage(spec) : sources.registry.contents(spec));
  const { name } = contents.manifest;
  // The name is used in paths and arguments, and no registry has validated it here.
  if (parseSpec(name, cwd)?.name !== name) throw invalidLibrary(name);
  const entry = entryOfPackage(sources.catalog, name);
  return {
    name: entry?.name ?? name,
    package: name,
    range: '*',
    entry,
    direct: { spec, contents },
  };
}

export async function parseRequests(
  words: readonly string[],
  cwd: string,
  sources: Sources,
  resolveGroup: (word: string) => Promise<string> = (word) => Promise.resolve(word),
): Promise<LibraryRequest[]> {
  const byPackage = new Map<string, LibraryRequest>();
  for (const word of splitLibraries(words, cwd)) {
    const request = { ...(await parseRequest(await resolveGroup(word), cwd, sources)), word };
    const earlier = byPackage.get(request.package);
    if (
      earlier &&
      (earlier.range !== request.range || earlier.direct?.spec !== request.direct?.spec)
    ) {
      throw new IntegrateError(
        'conflict',
        `${request.name} is asked for twice, in different versions.`,
        'Name it once.',
      );
    }
    byPackage.set(request.package, request);
  }
  return [...byPackage.values()];
}
