import { resolve } from 'node:path';
import semver from 'semver';
import type { PageReader } from '../../docs/crawl/page-reader.js';
import { checkSetting, readSettings, type Settings } from '../../settings/settings.js';
import { hasName, cachedDocs, dependenciesOf } from './names.js';
import type { DocsEvent, FetchOptions } from './options.js';
import type { LookupContext } from './subjects.js';

/** The state that all libraries of one docs command share. */
export interface DocsContext extends LookupContext {
  options: FetchOptions;
  settings: Settings;
  signal: AbortSignal;
  reader: () => Promise<PageReader>;
  emit: (event: DocsEvent) => void;
  /** An update asks the site for changes, even if the cache has a complete copy. */
  isUpdate: boolean;
}

function once<T>(make: () => Promise<T>): (() => Promise<T>) & { made?: Promise<T> } {
  const get = Object.assign(() => (get.made ??= make()), {
    made: undefined as Promise<T> | undefined,
  });
  return get;
}

export function docsContextFor(
  options: FetchOptions,
  isUpdate: boolean,
  warnings: string[],
): DocsContext & { close: () => Promise<void> } {
  const {
    maxPages,
    delay,
    allowPrivateHosts = false,
    signal = new AbortController().signal,
  } = options;
  const cwd = resolve(options.cwd ?? '.');
  const settings = {
    ...(maxPages === undefined
      ? {}
      : { maxPages: checkSetting('maxPages', String(maxPages), '--max-pages') }),
    ...(delay === undefined ? {} : { delay: checkSetting('delay', String(delay), '--delay') }),
  };
  const all = { ...readSettings(), ...settings };
  const reader = once<PageReader>(
    async () =>
      new (await import('../../docs/crawl/page-reader.js')).PageReader(
        { ...all, allowPrivateHosts },
        signal,
        options.browser,
      ),
  );
  return {
    options,
    settings: all,
    signal,
    isUpdate,
    cwd,
    reader,
    dependencies: once(() => dependenciesOf(cwd, options.deps)),
    registry: once(async () => {
      const [{ NpmRegistry }, { Runner }] = await Promise.all([
        import('../../registry/registry.js'),
        import('../../system/runner.js'),
      ]);
      return new NpmRegistry(new Runner({ cwd, signal }));
    }),
    // Online, the newest release may be newer than the newest in the cache.
    cachedVersion: (name, range) =>
      cachedDocs(all.cacheDirectory)
        .filter(
          (entry) => hasName(entry, name) && (options.offline || entry.index.version === 'latest'),
        )
        .map(({ index }) => index.version)
        .find((version) => range === undefined || semver.satisfies(version, range)),
    emit: (event: DocsEvent): void => {
      if (event.type === 'warning') warnings.push(event.message);
      options.onEvent?.(event);
    },
    close: async () => (await reader.made)?.close(),
  };
}
