import { z } from 'zod';
import { CATALOG, entryOfPackage, findEntry } from '../recipes/catalog/index.js';
import { proofSchema, recipeSchema, type ProofInput } from '../recipes/schema.js';
import { FORMAT_VERSION } from '../recipes/supplied.js';
import { IntegrateError } from '../system/errors.js';
import { parseJson } from '../system/json.js';
import type { Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { buildApp, type BuildOutcome } from '../verify/build.js';
import { isForBrowser, type Probe } from '../verify/playground.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import { proofPath } from '../workspace/records.js';
import { dependencyVersion, fileText, type Workspace } from '../workspace/workspace.js';

/** The version that a recorded library has now, where it is still there. */
export function standingVersion(record: Integration, workspace: Workspace): string | undefined {
  const name = record.package ?? findEntry(CATALOG, record.name)?.package ?? record.name;
  return record.temporary ? record.version : dependencyVersion(workspace, name);
}

function keptProof({ name }: Integration, workspace: Workspace): ProofInput | undefined {
  const path = proofPath(name);
  const text = fileText(workspace, path);
  if (text === undefined) return undefined;
  const kept = z
    .object({ formatVersion: z.literal(FORMAT_VERSION), proof: proofSchema })
    .safeParse(parseJson(text, path));
  if (kept.success) return kept.data.proof;
  throw new IntegrateError(
    'invalid-recipe',
    `${path} is not a proof that this release can read.`,
    'Update @fam/integrate, or restore the file with git.',
  );
}

function recordedProof(record: Integration, workspace: Workspace): ProofInput | undefined {
  const entry = record.package
    ? entryOfPackage(CATALOG, record.package)
    : findEntry(CATALOG, record.name);
  const version = standingVersion(record, workspace);
  if (version === undefined) return undefined;
  // What another recipe set up need not have the files that the catalog's proof imports.
  if (!entry || (record.recipe ?? 'catalog') !== 'catalog') {
    return (
      keptProof(record, workspace) ??
      (record.proof === 'loads' ? { modules: [record.package ?? record.name] } : undefined)
    );
  }
  try {
    return entry.recipe({
      workspace,
      version,
      packages: [],
      options: record.options ?? {},
      offline: true,
    }).proof;
  } catch (error) {
    // A version that the recipe refuses has no proof of ours.
    if (error instanceof IntegrateError) return undefined;
    throw error;
  }
}

/** The proofs of the libraries that earlier runs integrated. */
export function recordedProbes(workspace: Workspace): Probe[] {
  return recordedIntegrations(workspace.manifest, workspace.project.name).flatMap((record) => {
    const { proof } = recipeSchema.parse({ steps: [], proof: recordedProof(record, workspace) });
    return proof ? [{ library: record.name, proof }] : [];
  });
}

export interface RecordedBuild extends BuildOutcome {
  /** Those that are in the build. */
  probes: Probe[];
  /** Why each of the others is not, by library. */
  uncompiled: Map<string, string>;
}

/** Builds with every probe that compiles. It fails only where the app itself does. */
export async function buildWithRecorded(
  workspace: Workspace,
  wanted: readonly Probe[],
  outputPath: string,
  runner: Runner,
): Promise<RecordedBuild> {
  const uncompiled = new Map<string, string>();
  for (;;) {
    const probes = wanted.filter(({ library }) => !uncompiled.has(library));
    const built = await buildApp({ workspace, probes, outputPath, runner });
    const compiled = probes.filter(isForBrowser);
    if (built.ok || compiled.length === 0) return { ...built, probes, uncompiled };
    const errors = built.output.split(/(?=\[ERROR\])/);
    const blamed = compiled.flatMap(({ library }, at) => {
      const error = errors.find((text) => text.includes(`probe-${at}.ts:`));
      return error === undefined ? [] : [{ library, error }];
    });
    const all = compiled.map(({ library }) => ({ library, error: built.output }));
    for (const { library, error } of blamed.length > 0 ? blamed : all) {
      uncompiled.set(library, `it does not compile: ${errorExcerpt(error, 1)}`);
    }
  }
}
