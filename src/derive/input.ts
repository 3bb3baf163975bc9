import type { PackageContents } from '../registry/contents.js';
import type { ManualAction, StepInput } from '../recipes/schema.js';
import type { Workspace } from '../workspace/workspace.js';
import type { ModuleApi } from './api.js';
import type { Sample } from './samples.js';

/** All that a recipe is derived from. */
export interface DerivationInput {
  name: string;
  workspace: Workspace;
  contents: PackageContents;
  api: ModuleApi[];
  samples: Sample[];
  /** The packages that a step may name: the library, its peers and what its install section names. */
  allowed: Set<string>;
  open: (name: string) => Promise<PackageContents | undefined>;
}

export interface Findings {
  steps: StepInput[];
  /** What the docs leave open. */
  unknowns: ManualAction[];
  hasPlaceholders?: boolean;
}

export function packageOf(specifier: string): string {
  return /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? '';
}

/** The code that the package's main module is built from, as far as it was read. */
export function bundledCode({ texts, manifest }: PackageContents): string {
  const main = (manifest.module ?? manifest.main)?.replace(/^\.\//, '');
  const bundles = [...texts].filter(([path]) => /\.m?js$/.test(path));
  return (bundles.find(([path]) => path === main) ?? bundles[0])?.[1] ?? '';
}
