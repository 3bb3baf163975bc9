import { IntegrateError } from '../../system/errors.js';
import { TimedPattern } from '../../system/pattern.js';
import { textForRepairs } from '../../verify/proof-failure.js';
import { findRepair } from '../../verify/repairs.js';
import type { Attempt, Timed } from '../attempt.js';
import { prove } from '../prove/prove.js';
import { buildAndRepair, rememberRepair, type ProvedBuild } from './build-and-repair.js';
import { tryRepair, undoRepair, type TrialRepair } from './repair.js';
import { buildAndTry } from './trial.js';

function isFailure(error: unknown, code: IntegrateError['code']): error is IntegrateError {
  return error instanceof IntegrateError && error.code === code;
}

/** Builds and proves, with a repair for each fault that has one. */
export async function buildAndProve(attempt: Attempt, timed: Timed): Promise<ProvedBuild> {
  const { library, run } = attempt;
  if (library.trial && run.browser) return buildAndTry(attempt, library.trial, timed);
  let last: TrialRepair | undefined;
  for (;;) {
    try {
      const {
        build,
        own: [probe],
      } = await timed('build', () =>
        buildAndRepair(attempt, (workspace) => [library.recipeFor(workspace).proof ?? []].flat()),
      );
      const proof = await timed('prove', () => prove(attempt, build, probe));
      if (last) rememberRepair(attempt, last.rule, last.fault);
      return { build, probe, proof };
    } catch (error) {
      if (!isFailure(error, 'proof-failed') && !isFailure(error, 'build-failed')) throw error;
      const isBuilt = error.code === 'proof-failed';
      if (last && (!isBuilt || new TimedPattern(last.rule.when).test(textForRepairs(error))))
        await undoRepair(attempt, last);
      else if (last) rememberRepair(attempt, last.rule, last.fault);

      const rule = isBuilt
        ? findRepair(textForRepairs(error), attempt.recipe.repairs, attempt.made)
        : undefined;
      if (!rule) throw error;
      last = await tryRepair(attempt, rule, error.message);
    }
  }
}
