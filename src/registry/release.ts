import type { PackageJson } from '../workspace/packages.js';

/** A package manager's rule on how old a release has to be. */
export interface AgeGate {
  /** The names of its settings. */
  setting: string;
  exemptions: string;
  /** If false, the manager installs a younger release when no other fits. */
  isStrict: boolean;
}

export interface Release extends Pick<PackageJson, 'peerDependencies' | 'peerDependenciesMeta'> {
  name: string;
  version: string;
  deprecated?: string;
  /** In milliseconds since 1970, if the registry gives it. */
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
