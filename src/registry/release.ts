import type { PackageJson } from '../workspace/packages.js';

export interface Release extends Pick<PackageJson, 'peerDependencies' | 'peerDependenciesMeta'> {
  name: string;
  version: string;
  deprecated?: string;
}

export interface ViewedRelease extends Release {
  'dist-tags'?: { latest?: string };
  engines?: { node?: string };
}
