import type { RecipeSource } from '../recipes/definition.js';
import { assertsBehavior } from '../recipes/schema.js';
import { IntegrateError } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { checkPlantedFaults } from '../verify/outside-checks.js';
import { isForBrowser } from '../verify/playground.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import { checkPageErrors } from '../stages/compare-app/page-errors.js';
import { harmLines } from '../stages/compare-app/verdict.js';
import { isBrokenApp, takeBaseline } from '../stages/baseline/baseline.js';
import { BASELINE } from '../stages/baseline/open-app.js';
import { withRun } from './with-run.js';
import type { Baseline, ProvedApp } from '../run/app-state.js';
import type { IntegrateOptions } from '../run/options.js';
import { currentVersion, withoutUnseenCommands } from '../run/recorded-proofs.js';
import type { LibraryResult, Result } from '../run/result.js';
import type { Run } from '../run/run.js';

export type VerifyOptions = Pick<
  IntegrateOptions,
  | 'cwd'
  | 'project'
  | 'offline'
  | 'browser'
  | 'timeout'
  | 'signal'
  | 'onEvent'
  | 'allowCommands'
  | 'route'
  | 'proxyConfig'
  | 'storageState'
  | 'allowBackend'
>;

async function verdictOn(
  run: Run,
  { probes, visit }: ProvedApp,
  record: Integration,
  fault: string | undefined,
): Promise<LibraryResult> {
  const { workspace, folder } = run;
  const { name, package: packageName = name, reference } = record;
  const version = currentVersion(record, workspace);
  const log = folder.log(BASELINE);
  let probe = probes.find(({ library }) => library === name);
  if (probe && !run.options.allowCommands)
    probe = withoutUnseenCommands(probe, workspace, run.progress.warn);
  const planted = probe && (await checkPlantedFaults(probe, workspace, run.runner.with({ log })));
  const cause =
    version === undefined ? `${packageName} is not installed.` : (fault ?? planted?.failed[0]);
  const known = {
    name,
    package: packageName,
    version: version ?? record.version ?? '',
    recipe: (record.recipe ?? 'install-only') as RecipeSource,
    reference,
    manualActions: [],
  };
  if (cause !== undefined) {
    const error = new IntegrateError(
      'proof-failed',
      `Its proof fails: ${cause}`,
      `To complete its setup: fam-integrate add ${name} --refresh. To see how it was: git log -p --grep "integrate ${name}"`,
    );
    return {
      ...known,
      status: 'broken',
      proof: 'none',
      error: run.progress.failure(error, { root: workspace.root, log }),
    };
  }
  const outcomes = [...(visit?.probes ?? []), ...(planted ? [planted] : [])];
  return {
    ...known,
    status: 'verified',
    proof:
      probe && assertsBehavior(probe.proof)
        ? 'works'
        : probe && isForBrowser(probe)
          ? 'loads'
          : 'builds',
    evidence: outcomes.flatMap(({ library, held }) => (library === name ? held : [])),
  };
}

async function verifyAll(run: Run, records: Integration[]): Promise<void> {
  const { progress, workspace, folder } = run;
  const { app: proved, failingProofs } = await progress
    .stage('baseline', () => takeBaseline(run))
    .catch((error: unknown): Pick<Baseline, 'app' | 'failingProofs'> => {
      if (!isBrokenApp(error)) throw error;
      const faults = new Map(records.map(({ name }) => [name, error.message]));
      return { app: { probes: [] }, failingProofs: faults };
    });
  if (proved.visit)
    progress.result.screenshot = relativePath(workspace.root, folder.screenshot(BASELINE));
  const app = proved.build && checkPageErrors(run, proved.build.pages, records);
  if (app?.harms.length) {
    const hint =
      'Fix the error. If it is meant to be there, record it with: fam-integrate add LIB --refresh';
    const error = new IntegrateError(
      'app-harmed',
      ['Pages of the app are broken.', ...harmLines(app.harms)].join('\n'),
      hint,
    );
    progress.result.error = progress.failure(error, {
      root: workspace.root,
      log: folder.log(BASELINE),
    });
  }
  for (const record of records) {
    const library = {
      ...(await verdictOn(run, proved, record, failingProofs.get(record.name))),
      app,
    };
    progress.result.libraries.push(library);
    progress.announce(library);
  }
}

/** Runs every recorded proof again, on one build, and changes nothing. Never throws. */
export function verify(options: VerifyOptions = {}): Promise<Result> {
  return withRun('verify', options, async (run) => {
    const records = recordedIntegrations(run.workspace.manifest, run.workspace.project.name);
    if (records.length === 0) return;
    await run.browser?.start();
    await verifyAll(run, records);
  });
}
