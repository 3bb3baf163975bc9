import type { Browser } from 'playwright-core';
import { secretsInBundle } from '../secrets/leaks.js';
import { IntegrateError } from '../system/errors.js';
import { errorExcerpt } from '../system/text.js';
import { initialBytes } from '../verify/budgets.js';
import { builtStyles } from '../verify/build.js';
import { isForBrowser, type Probe } from '../verify/playground.js';
import { readBundleSizes } from '../verify/bundle-sizes.js';
import { besideTargets, recordPages } from './compare-app/baseline.js';
import { backendWarnings, openBackend } from './compare-app/open-backend.js';
import { inspectBuild } from './prove/prove.js';
import { buildWithRecorded, recordedProbes, type RecordedBuild } from '../run/recorded-proofs.js';
import type { Run } from '../run/run.js';

export const BASELINE = '_before';

/** `verify` changes nothing, so there is no "before". */
function beforeChange({ command }: Pick<Run, 'command'>): string {
  return command === 'verify' ? '' : ' as it is, before any change';
}

/** It needs no plan, so a run may start it first and meet its outcome later. */
export function startBaselineBuild(run: Run): Promise<RecordedBuild> {
  const { workspace, folder, builder, options } = run;
  const runner = run.runner.with({ log: folder.log(BASELINE) });
  const build = async (): Promise<RecordedBuild> => {
    const probes = options.proof === false ? [] : recordedProbes(workspace);
    return buildWithRecorded({ workspace, probes, outputPath: folder.build, runner, builder });
  };
  run.baselineBuild ??= build();
  run.baselineBuild.catch(() => undefined);
  return run.baselineBuild;
}

/** Returns why each recorded proof fails that does, by library. */
async function openApp(
  run: Run,
  browser: Promise<Browser>,
  probes: Probe[],
  uncompiled: Map<string, string>,
): Promise<Map<string, string>> {
  const { progress } = run;
  const visit = await inspectBuild(run, browser, BASELINE, probes);
  if (!visit.started) {
    throw new IntegrateError(
      'baseline-start-failed',
      [`The app does not start${beforeChange(run)}.`, ...visit.errors.slice(0, 3)].join('\n'),
      [
        ...backendWarnings(run.app.backend, run.options.offline),
        'Fix that and run again. If it needs a back end, start that and name it with --proxy-config, or pass --no-proof.',
      ].join('\n'),
    );
  }
  const [error] = [...visit.errors, ...(visit.serverErrors ?? [])];
  const remark =
    run.command === 'verify' ? ', which fail no proof' : ' already; only new ones count';
  if (error) progress.warn(`The app reports errors${remark}. The first: ${error}`);
  const failing = new Map(uncompiled);
  for (const { library, failed } of visit.probes) {
    if (failed.length > 0) failing.set(library, `${failed.join('; ')}.`);
  }
  run.baseline = visit;
  run.probes = probes.filter(({ library }) => !failing.has(library));
  return failing;
}

/**
 * Builds and opens the app before any change, so that only what is new counts against a library.
 * Returns why each recorded proof fails that does, by library.
 */
export async function takeBaseline(run: Run): Promise<Map<string, string>> {
  const { workspace, folder, browser, progress } = run;
  if (browser) run.app.backend = await openBackend(run);
  const { ok, output, probes, uncompiled } = await startBaselineBuild(run);
  if (!ok) {
    throw new IntegrateError(
      'baseline-build-failed',
      `The app does not build${beforeChange(run)}:\n${errorExcerpt(output)}`,
      output.includes('Inlining of fonts')
        ? 'Where its fonts cannot be reached, pass --offline.'
        : 'Get ng build to pass, then run again.',
    );
  }
  run.buildOutput = output;
  run.weights = readBundleSizes(folder.build, workspace.project.index.output);
  if (run.command === 'remove') run.styles = builtStyles(folder.build);
  // Probes change what a bundler keeps and how it splits, by hundreds of kB.
  if (!probes.some(isForBrowser)) run.initialBytes = initialBytes(output);
  run.leakedBefore = secretsInBundle(folder.build, progress.secrets);
  for (const found of run.leakedBefore) progress.warn(`The browser bundle holds ${found} already.`);
  return besideTargets(run, BASELINE, async () => {
    if (!browser) return uncompiled;
    run.app.backend.isRecording = true;
    try {
      const failing = await openApp(run, browser, probes, uncompiled);
      await recordPages(run, browser, BASELINE);
      return failing;
    } finally {
      run.app.backend.isRecording = false;
    }
  });
}
