import { CATALOG, entryOfPackage, findEntry } from '../recipes/catalog/index.js';
import { recipeSchema, type RecipeInput } from '../recipes/schema.js';
import { secretsInBundle } from '../secrets/leaks.js';
import { IntegrateError } from '../system/errors.js';
import { errorExcerpt, listed } from '../system/text.js';
import { initialBytes } from '../verify/budgets.js';
import { buildApp, type BuildOutcome } from '../verify/build.js';
import type { Probe } from '../verify/playground.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import { dependencyVersion, type Workspace } from '../workspace/workspace.js';
import { inspectBuild } from './inspect.js';
import type { Run } from './run.js';

export const BASELINE = '_before';

function recordedProof(record: Integration, workspace: Workspace): RecipeInput['proof'] {
  const entry = record.package
    ? entryOfPackage(CATALOG, record.package)
    : findEntry(CATALOG, record.name);
  const name = entry?.package ?? record.package ?? record.name;
  const version = entry && record.temporary ? record.version : dependencyVersion(workspace, name);
  if (version === undefined) return undefined;
  if (!entry) return record.proof === 'loads' ? { modules: [name] } : undefined;
  const context = {
    workspace,
    version,
    packages: [],
    options: record.options ?? {},
    offline: true,
  };
  try {
    return entry.recipe(context).proof;
  } catch (error) {
    // A version that the recipe refuses has no proof of ours.
    if (error instanceof IntegrateError) return undefined;
    throw error;
  }
}

/** The proofs of the libraries that earlier runs integrated. */
function recordedProbes(workspace: Workspace): Probe[] {
  return recordedIntegrations(workspace.manifest, workspace.project.name).flatMap((record) => {
    const { proof } = recipeSchema.parse({ steps: [], proof: recordedProof(record, workspace) });
    return proof ? [{ library: record.name, proof }] : [];
  });
}

/** Builds and opens the app before any change, so that only what is new counts against a library. */
export async function takeBaseline(run: Run): Promise<void> {
  const { workspace, folder, browser, progress } = run;
  const runner = run.runner.with({ log: folder.log(BASELINE) });
  const build = (probes: Probe[]): Promise<BuildOutcome> =>
    buildApp({ workspace, probes, outputPath: folder.build, runner });
  const drop = (libraries: string[], cause: string): void =>
    progress.warn(
      `The proof of ${listed(libraries)} fails before any change, so it is left out: ${cause}`,
    );

  let probes = browser ? recordedProbes(workspace) : [];
  let built = await build(probes);
  if (!built.ok && probes.length > 0) {
    built = await build([]);
    if (built.ok)
      drop(
        probes.map(({ library }) => library),
        'it does not compile.',
      );
    probes = [];
  }
  if (!built.ok) {
    throw new IntegrateError(
      'baseline-build-failed',
      `The app does not build as it is, before any change:\n${errorExcerpt(built.output)}`,
      'Get ng build to pass, then run again.',
    );
  }
  run.buildOutput = built.output;
  run.initialBytes = initialBytes(built.output);
  run.leakedBefore = secretsInBundle(folder.build, progress.secrets);
  for (const found of run.leakedBefore) progress.warn(`The browser bundle holds ${found} already.`);
  if (!browser) return;

  const visit = await inspectBuild(run, browser, BASELINE, probes);
  if (!visit.started) {
    throw new IntegrateError(
      'baseline-start-failed',
      ['The app does not start as it is, before any change.', ...visit.errors.slice(0, 3)].join(
        '\n',
      ),
      'Mend that and run again. If it needs a back end to start, pass --no-proof.',
    );
  }
  if (visit.errors.length > 0) {
    progress.warn(
      `The app reports errors already; only new ones count. The first: ${visit.errors[0]}`,
    );
  }
  const broken = visit.probes.filter(({ failed }) => failed.length > 0);
  for (const { library, failed } of broken) drop([library], `${failed[0]}.`);
  run.baseline = visit;
  run.probes = probes.filter((probe) => !broken.some(({ library }) => library === probe.library));
}
