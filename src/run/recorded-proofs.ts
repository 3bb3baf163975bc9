import { z } from 'zod';
import { describeProofCommand } from '../plan/describe-steps.js';
import { CATALOG, entryOfPackage, findEntry } from '../recipes/catalog/index.js';
import { proofSchema, recipeSchema, type ProofInput } from '../recipes/schema.js';
import { FORMAT_VERSION } from '../recipes/supplied.js';
import { IntegrateError } from '../system/errors.js';
import { refuseNewer } from '../system/format-version.js';
import { parseJson, valueAt } from '../system/json.js';
import { errorExcerpt, oneLine } from '../system/text.js';
import { packageOf } from '../undo/removal.js';
import { buildApp, type BuildOutcome, type BuildRequest } from '../verify/build.js';
import { isHarmless } from '../verify/outside-checks.js';
import { isForBrowser, type Probe } from '../verify/playground.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import { proofPath } from '../workspace/records.js';
import { dependencyVersion, fileText, type Workspace } from '../workspace/workspace.js';

/** The version that a recorded library has now, if it is still installed. */
export function currentVersion(record: Integration, workspace: Workspace): string | undefined {
  return record.temporary ? record.version : dependencyVersion(workspace, packageOf(record));
}

function keptProof({ name }: Integration, workspace: Workspace): ProofInput | undefined {
  const path = proofPath(name);
  const text = fileText(workspace, path);
  if (text === undefined) return undefined;
  const value = parseJson(text, path);
  refuseNewer(path, valueAt(value, ['formatVersion']), FORMAT_VERSION);
  const kept = z
    .object({ formatVersion: z.literal(FORMAT_VERSION), proof: proofSchema })
    .safeParse(value);
  if (kept.success) return kept.data.proof;
  throw new IntegrateError(
    'invalid-recipe',
    `${path} is not a proof that this release can read.`,
    'Restore the file with git.',
  );
}

function recordedProof(record: Integration, workspace: Workspace): ProofInput | undefined {
  const entry = record.package
    ? entryOfPackage(CATALOG, record.package)
    : findEntry(CATALOG, record.name);
  const version = currentVersion(record, workspace);
  if (version === undefined) return undefined;
  // A library that another recipe set up may lack the files that the catalog's proof imports.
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
    // The catalog has no proof for a version that its recipe refuses.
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

/** A recorded proof may come from a cloned repository, so without consent it runs only harmless commands. */
export function withoutUnseenCommands(
  { library, proof }: Probe,
  workspace: Workspace,
  warn: (message: string) => void,
): Probe {
  const plantedFaults = proof.plantedFaults.filter((fault) => isHarmless(fault, workspace));
  for (const fault of proof.plantedFaults.filter((own) => !plantedFaults.includes(own))) {
    warn(
      `A claim of ${library} is not checked, since its proof runs: ${oneLine(describeProofCommand(fault))}\nIf you trust that, pass --allow-commands.`,
    );
  }
  return { library, proof: { ...proof, plantedFaults } };
}

export interface RecordedBuild extends BuildOutcome {
  /** The probes that are in the build. */
  probes: readonly Probe[];
  /** Why each other probe does not compile, by library. */
  uncompiled: Map<string, string>;
}

/** Builds with every probe that compiles. It fails only if the app itself does not build. */
export async function buildWithRecorded(request: BuildRequest): Promise<RecordedBuild> {
  const uncompiled = new Map<string, string>();
  for (;;) {
    const probes = request.probes.filter(({ library }) => !uncompiled.has(library));
    const built = await buildApp({ ...request, probes });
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
