import type { PackageJson } from '../workspace/packages.js';

/** A package manager's rule on how old a release has to be. */
export interface AgeGate {
  /** The names of its settings. */
  setting: string;
  exemptions: string;
  /** Otherwise the manager installs a younger one where nothing else will do. */
  isStrict: boolean;
}

export interface Release extends Pick<PackageJson, 'peerDependencies' | 'peerDependenciesMeta'> {
  name: string;
  version: string;
  deprecated?: string;
  /** In milliseconds since 1970, where the registry says. */
  published?: number;
  /** The gate that it is too young for. */
  heldBack?: AgeGate;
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
