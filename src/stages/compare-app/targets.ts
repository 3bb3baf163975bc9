import type { Harm, TargetResult } from '../../compare/comparison.js';
import {
  CHECK_TARGETS,
  followsProduction,
  runTarget,
  targetNames,
  type TargetContext,
} from '../../compare/targets.js';
import type { Runner } from '../../system/runner.js';
import { errorExcerpt, oneLine, shorten } from '../../system/text.js';
import { reread } from '../../workspace/workspace.js';
import type { BuildsAhead } from '../../run/app-state.js';
import type { Run } from '../../run/run.js';
import { newBuildPath } from './kept-builds.js';

export interface TargetsOutcome {
  targets: TargetResult[];
  harms: Harm[];
}

export interface TargetsCheck {
  runner: Runner;
  retriesTests: boolean;
  ahead: BuildsAhead | undefined;
}

export async function targetContext(run: Run, runner: Runner): Promise<TargetContext> {
  const { options, folder, builder } = run;
  return {
    workspace: await reread(run.workspace),
    runner,
    builder,
    scratch: newBuildPath(folder),
    offline: options.offline ?? false,
    browser: await run.browser?.path(),
  };
}

/** Runs each target before any change. One that does not pass is named, and left out from then on. */
export async function measureTargets(
  run: Run,
  runner: Runner,
  knownToPass: readonly TargetResult[],
): Promise<TargetResult[]> {
  const context = await targetContext(run, runner);
  const results: TargetResult[] = [];
  for (const name of targetNames(context.workspace.project)) {
    if (run.options.tests === false && CHECK_TARGETS.includes(name)) {
      results.push({ name, outcome: 'not-run', reason: 'It was skipped with --no-tests.' });
      continue;
    }
    const known = knownToPass.find((target) => target.name === name);
    if (known) {
      results.push(known);
      continue;
    }
    // After a change it is built like any other, so no result rests on this.
    if (followsProduction(context.workspace.project, name)) {
      results.push({ name, outcome: 'passed' });
      continue;
    }
    const { status, output, tests } = await runTarget(name, context);
    if (status === 'passed') {
      results.push({ name, outcome: 'passed', tests });
      continue;
    }
    const reason = run.progress.secrets.mask(shorten(oneLine(errorExcerpt(output, 2)), 200));
    const isFailed = status === 'failed';
    results.push({ name, outcome: isFailed ? 'failed-before' : 'not-run', reason });
    run.progress.warn(
      `The target ${name} ${isFailed ? 'fails' : 'cannot run'} before any change, so it is left out: ${reason}`,
    );
  }
  return results;
}

/** The targets' results for a library after which they have not run. */
export function unrunTargets(baseline: readonly TargetResult[]): TargetResult[] {
  return baseline.map((target) =>
    target.outcome === 'passed' ? { name: target.name, outcome: 'not-run' } : target,
  );
}

/** Runs again the targets that passed before. */
export async function checkTargets(
  run: Run,
  baseline: readonly TargetResult[],
  { runner, retriesTests, ahead }: TargetsCheck,
): Promise<TargetsOutcome> {
  const context = await targetContext(run, runner);
  const outcome: TargetsOutcome = { targets: [], harms: [] };
  for (const before of baseline) {
    const { name } = before;
    if (before.outcome !== 'passed') {
      outcome.targets.push(before);
      continue;
    }
    const isThere = targetNames(context.workspace.project).includes(name);
    if (!isThere && run.command === 'remove') continue;
    let result = isThere
      ? ((await ahead?.targets.get(name)?.()) ?? (await runTarget(name, context)))
      : undefined;
    // A test may fail by chance.
    if (result?.status === 'failed' && name === 'test' && retriesTests)
      result = await runTarget(name, context);
    const isPassed = result?.status === 'passed';
    outcome.targets.push({
      name,
      outcome: isPassed ? 'passed' : 'failed',
      tests: isPassed ? result?.tests : undefined,
    });
    if (isPassed) continue;
    outcome.harms.push({
      where: `the target ${name}`,
      what: `It passed before, and ${result ? 'fails' : 'is gone'} now.`,
      cause: result
        ? errorExcerpt(result.output, 5)
        : `The changes to ${context.workspace.project.configFile}`,
    });
  }
  return outcome;
}
