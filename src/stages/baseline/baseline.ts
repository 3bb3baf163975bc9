import type { Backend } from '../../backend/backend.js';
import type { TargetResult } from '../../compare/comparison.js';
import type { Baseline } from '../../run/app-state.js';
import {
  buildWithRecorded,
  recordedProbes,
  type RecordedBuild,
} from '../../run/recorded-proofs.js';
import type { Run } from '../../run/run.js';
import { secretsInBundle } from '../../secrets/leaks.js';
import { IntegrateError } from '../../system/errors.js';
import { errorExcerpt } from '../../system/text.js';
import { initialBytes } from '../../verify/budgets.js';
import { builtStyles } from '../../verify/build.js';
import { readBundleSizes } from '../../verify/bundle-sizes.js';
import { isForBrowser } from '../../verify/playground.js';
import { keepBuild } from '../compare-app/kept-builds.js';
import { measureTargets } from '../compare-app/targets.js';
import { BASELINE, beforeChange, openApp } from './open-app.js';
import { openBackend } from './open-backend.js';
import { loadBaseline, type SavedBaseline } from './saved-baseline.js';

type BaselineBuild = SavedBaseline & Pick<RecordedBuild, 'uncompiled'>;

/** It needs no plan, so a run may start it first. Its failure is reported by `takeBaseline`. */
export async function buildBaseline(run: Run): Promise<BaselineBuild> {
  const { workspace, folder, builder, browser } = run;
  const runner = run.runner.with({ log: folder.log(BASELINE) });
  const probes = browser ? recordedProbes(workspace) : [];
  // The compiler loads while the saved build is checked.
  await builder.warmUp(workspace, runner);
  // One page is for the first visit, and one for the search for pages.
  browser?.preparePages(2);
  const saved = browser && run.command !== 'verify' ? await loadBaseline(run, probes) : undefined;
  if (saved) {
    runner.log.write("Nothing has changed since the last run's build, so that is used again.");
    builder.preload(workspace, runner);
    return { ...saved, uncompiled: new Map() };
  }
  const outputPath = folder.build;
  const built = await buildWithRecorded({ workspace, probes, outputPath, runner, builder });
  if (built.ok) {
    // Probes change what a bundler keeps and how it splits, by hundreds of kB.
    const bytes = built.probes.some(isForBrowser) ? undefined : initialBytes(built.output);
    return { ...built, outputPath, passedTargets: [], initialBytes: bytes };
  }
  throw new IntegrateError(
    'baseline-build-failed',
    `The app does not build${beforeChange(run)}:\n${errorExcerpt(built.output)}`,
    built.output.includes('Inlining of fonts')
      ? 'Where its fonts cannot be reached, pass --offline.'
      : 'Get ng build to pass, then run again.',
  );
}

/** Runs the app's targets beside `work`, and ends them if that fails. */
async function besideTargets<T>(
  run: Run,
  knownToPass: readonly TargetResult[],
  work: () => Promise<T>,
): Promise<[T, TargetResult[]]> {
  if (run.command === 'verify') return [await work(), []];
  const stopper = new AbortController();
  const signal = AbortSignal.any([stopper.signal, run.options.signal ?? []].flat());
  const runner = run.runner.with({ log: run.folder.log(BASELINE), signal });
  const measuring = measureTargets(run, runner, knownToPass);
  measuring.catch(() => undefined);
  try {
    return [await work(), await measuring];
  } finally {
    stopper.abort();
    await measuring.catch(() => undefined);
  }
}

/** Builds and opens the app before any change, so that only what is new counts against a library. */
export async function takeBaseline(
  run: Run,
  started: { backend?: Backend; build?: Promise<BaselineBuild> } = {},
): Promise<Baseline> {
  const { workspace, folder, browser, progress } = run;
  const backend = started.backend ?? (await openBackend(run));
  const build = await (started.build ?? buildBaseline(run));
  const { outputPath, probes, uncompiled } = build;
  const bundleSizes = readBundleSizes(outputPath, workspace.project.index.output);
  const styles = builtStyles(outputPath);
  const leakedSecrets = secretsInBundle(outputPath, progress.secrets);
  for (const found of leakedSecrets) progress.warn(`The browser bundle holds ${found} already.`);

  const [opened, targets] = await besideTargets(
    run,
    build.passedTargets,
    async () => browser && openApp(run, browser, backend, build),
  );
  const failingProofs = new Map(uncompiled);
  for (const { library, failed } of opened?.visit.probes ?? []) {
    if (failed.length > 0) failingProofs.set(library, `${failed.join('; ')}.`);
  }
  return {
    backend,
    skipsServer: opened?.skipsServer ?? false,
    reader: opened?.reader,
    targets,
    leakedSecrets,
    initialBytes: build.initialBytes,
    failingProofs,
    app: {
      probes: probes.filter(({ library }) => !failingProofs.has(library)),
      visit: opened?.visit,
      build: opened && (await keepBuild(folder, build, opened.pages)),
      bundleSizes,
      styles,
    },
  };
}

/** Whether the baseline failed because the app does not build or start. */
export function isBrokenApp(error: unknown): error is IntegrateError {
  return (
    error instanceof IntegrateError &&
    (error.code === 'baseline-build-failed' || error.code === 'baseline-start-failed')
  );
}
