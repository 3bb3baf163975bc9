import type { PackageJson } from '../workspace/packages.js';

export interface Release extends Pick<PackageJson, 'peerDependencies' | 'peerDependenciesMeta'> {
  name: string;
  version: string;
  deprecated?: string;
  /** In milliseconds since 1970, where the registry says. */
  published?: number;
}

export interface ViewedRelease extends Release {
  'dist-tags'?: { latest?: string };
  engines?: { node?: string };
}

export function publishedAt(
  time: Record<string, string> | undefined,
  version: string,
): number | undefined {
  return Date.parse(time?.[version] ?? '') || undefined;
}
