// Tries a library that has no written recipe, and adds what the browser shows it to lack.
import { isDeepStrictEqual } from 'node:util';
import { proofSchema } from '../../recipes/schema.js';
import type { Trial, Use } from '../../recipes/trial.js';
import type { ChangeBuild } from '../../run/app-state.js';
import { valueAt } from '../../system/json.js';
import { builtStyles } from '../../verify/build.js';
import { observeUse } from '../../verify/observe-use.js';
import { isForBrowser, type Probe } from '../../verify/playground.js';
import { ProofFailure } from '../../verify/proof-failure.js';
import { managerFiles } from '../../workspace/package-manager.js';
import { isAmong } from '../../workspace/records.js';
import { reread, type Workspace } from '../../workspace/workspace.js';
import type { Attempt, Timed } from '../attempt.js';
import { openSite } from '../prove/open-build.js';
import { prove } from '../prove/prove.js';
import { buildAndRepair, type ProvedBuild } from './build-and-repair.js';
import { BuildFailure } from './compile-errors.js';
import { tryRepair, undoRepair } from './repair.js';
import { installedCss, isWanted, nextRepair, openActions } from './trial-repairs.js';
import { judgeTrial, type SetUp, type TriedUse } from './trial-verdict.js';

const MAX_REPAIRS = 3;

interface TrialBuild {
  build: ChangeBuild;
  /** As it was built. */
  workspace: Workspace;
  /** The uses that compiled. */
  uses: Map<Use, Probe>;
  /** The probe that only imports the library. */
  importing: Probe | undefined;
}

interface Round extends TrialBuild {
  tried: TriedUse[];
  setUp: SetUp;
}

function setUpOf(attempt: Attempt, trial: Trial, { build, workspace: now }: TrialBuild): SetUp {
  const { transaction, workspace: before } = attempt;
  const files = transaction
    .touched()
    .filter((file) => !isAmong(file, managerFiles(before.packageManager)))
    .filter((file) => !file.endsWith('package.json') && !file.endsWith('.d.ts'));
  const assetsOf = ({ project }: Workspace): unknown[] =>
    [valueAt(project.options, ['assets']) ?? []].flat();
  const assetFolders = assetsOf(now)
    .filter((asset) => !assetsOf(before).some((other) => isDeepStrictEqual(asset, other)))
    .map((asset) => valueAt(asset, ['output']))
    .map((output) => (typeof output === 'string' ? output.split('/') : []))
    .map((parts) => parts.filter((part) => part !== '' && part !== '.').join('/'));
  const hasStyles = files.length > 0 && builtStyles(build.outputPath) !== attempt.before.styles;
  return {
    hasCode: files.some((file) => file.endsWith('.ts')),
    hasStyles,
    assetFolders,
    isEmpty: files.length === 0,
    omitsStylesheet:
      !hasStyles && trial.spareStylesheets.some((own) => own.isLikely && isWanted(own, now)),
  };
}

/** Opens each use in a page of its own, so that its errors are its own. */
async function observe(attempt: Attempt, trial: Trial, built: TrialBuild): Promise<Round> {
  const { run, baseline, before, result, runner } = attempt;
  const [{ browser }, { visit }, { build, uses }] = [run, before, built];
  const setUp = setUpOf(attempt, trial, built);
  if (!browser || !visit || uses.size === 0) return { ...built, tried: [], setUp };
  const stylesheets = trial.spareStylesheets
    .filter((sheet) => isWanted(sheet, built.workspace))
    .map((sheet) => ({ ...sheet, css: installedCss(attempt, sheet.package, sheet.file) }));
  const site = await openSite(run, baseline, build, result.name);
  const tryOne = async ([use, probe]: [Use, Probe]): Promise<TriedUse> => {
    const seen = await observeUse(browser, {
      url: site.url,
      backend: baseline.backend,
      signal: run.options.signal,
      baseline: visit,
      probe,
      earlierCss: setUp.hasStyles ? before.styles : undefined,
      triesWithoutProviders: setUp.hasCode && (use.kind === 'view' || use.kind === 'service'),
      stylesheets: use.kind === 'view' ? stylesheets : [],
    });
    runner.log.write(`Trying ${use.subject}: ${JSON.stringify(seen)}`);
    return { use, seen };
  };
  try {
    return { ...built, tried: await Promise.all([...uses].map(tryOne)), setUp };
  } finally {
    await site.close();
  }
}

/** Builds with a probe for each use, and one that only imports. A use that does not compile is left out. */
async function buildUses(
  attempt: Attempt,
  modules: string[],
  uses: readonly Use[],
): Promise<TrialBuild> {
  const proofs = [...uses.map(({ proof }) => proof), ...(modules.length > 0 ? [{ modules }] : [])];
  try {
    const { build, own } = await buildAndRepair(attempt, () =>
      proofs.map((proof) => proofSchema.parse(proof)),
    );
    const built = uses.flatMap((use, at) => (own[at] ? [[use, own[at]] as const] : []));
    const workspace = await reread(attempt.workspace);
    return { build, workspace, uses: new Map(built), importing: own[uses.length] };
  } catch (error) {
    if (!(error instanceof BuildFailure) || uses.length === 0) throw error;
    const first = attempt.before.probes.filter(isForBrowser).length;
    const others = uses.filter((_, at) => !error.excerpt.includes(`probe-${first + at}.ts`));
    return buildUses(attempt, modules, others.length < uses.length ? others : []);
  }
}

function lackingProviders({ tried }: Round): number {
  return tried.filter(({ seen }) => seen.lacksProvider).length;
}

/** Builds and observes until no repair is left to try. A repair that does not help is taken back. */
async function settle(attempt: Attempt, trial: Trial, timed: Timed): Promise<Round> {
  const play = async (uses: readonly Use[]): Promise<Round> => {
    const built = await timed('build', () => buildUses(attempt, trial.modules, uses));
    return timed('prove', () => observe(attempt, trial, built));
  };
  const offered = new Set<string>();
  let best = await play(trial.uses);
  let isBuilt = true;
  while (offered.size < MAX_REPAIRS) {
    const repair = nextRepair(
      best.tried,
      trial,
      { ...attempt, workspace: best.workspace },
      offered,
    );
    if (!repair) break;
    const made = await tryRepair(attempt, repair.rule, '');
    const next = await play([...best.uses.keys()]).catch((error: unknown) => {
      if (!(error instanceof BuildFailure)) throw error;
    });
    isBuilt = !!next && (!repair.isProvider || lackingProviders(next) < lackingProviders(best));
    if (next && isBuilt) best = next;
    else await undoRepair(attempt, made);
  }
  // What is committed has to be what was built last.
  return isBuilt ? best : play([...best.uses.keys()]);
}

/** A use that we made up may be what is wrong, so its failure undoes nothing: the library is then only imported. */
export async function buildAndTry(
  attempt: Attempt,
  trial: Trial,
  timed: Timed,
): Promise<ProvedBuild> {
  const { result, before, library } = attempt;
  const round = await settle(attempt, trial, timed);
  const proveWith = async (probe: Probe | undefined, notTried?: string): Promise<ProvedBuild> => {
    const build = { ...round.build, probes: [...before.probes, ...(probe ? [probe] : [])] };
    const proof = await timed('prove', () => prove(attempt, build, probe));
    return { build, probe, proof: { ...proof, notTried } };
  };
  result.manualActions = [...result.manualActions, ...openActions(round.tried, trial)];
  const { kept, notTried } = judgeTrial(round.tried, round.setUp);
  if (!kept) return proveWith(round.importing, notTried);
  return proveWith({ library: library.name, proof: kept.proof }, notTried).catch(
    (error: unknown) => {
      if (!(error instanceof ProofFailure)) throw error;
      const cause = `${kept.use.subject} was not shown to work: it did not run the same way twice.`;
      return proveWith(round.importing, cause);
    },
  );
}
