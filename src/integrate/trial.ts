import type { Repair } from '../recipes/schema.js';
import { IntegrateError } from '../system/errors.js';
import { oneLine, shorten } from '../system/text.js';
import type { Probe } from '../verify/playground.js';
import { findRepair } from '../verify/repairs.js';
import { prove, type Attempt } from './attempt.js';
import { buildAndRepair, makeRepair } from './build-stage.js';
import type { Stage } from './result.js';

export type Timed = <T>(stage: Stage, action: () => Promise<T>) => Promise<T>;

function isFailure(error: unknown, code: string): error is IntegrateError {
  return error instanceof IntegrateError && error.code === code;
}

/** A use that we made up may be what is wrong, so the library stays, with what was seen as an action. */
function giveUpTrial(attempt: Attempt, { message }: IntegrateError): void {
  const { library, result } = attempt;
  const seen = shorten(oneLine(message.split('\n').slice(1).join(' ')), 300);
  attempt.skipsTrial = true;
  attempt.warn(
    `${library.name} could not be used as its docs show, so it is only installed and imported.`,
  );
  result.manualActions = [
    ...result.manualActions,
    {
      when: `Before you use ${library.name}`,
      what: `Finish its set-up. Using it as its docs do gave: ${seen}`,
      errorIfSkipped: 'The same error, in your own page.',
      verification: 'The first example of its docs works in your app.',
    },
  ];
}

/** Builds and proves, with a repair for each fault that has one. Returns the probe that held. */
export async function buildAndProve(attempt: Attempt, timed: Timed): Promise<Probe | undefined> {
  for (;;) {
    try {
      const probe = await timed('build', () => buildAndRepair(attempt));
      await timed('prove', () => prove(attempt, probe));
      return probe;
    } catch (error) {
      if (!isFailure(error, 'proof-failed') && !isFailure(error, 'build-failed')) throw error;
      const rule: Repair | undefined =
        error.code === 'proof-failed'
          ? findRepair(error.message, attempt.recipe.repairs, attempt.made)
          : undefined;
      if (rule) await makeRepair(attempt, rule, error.message);
      else if (attempt.recipe.proof?.isTrial && attempt.run.browser && !attempt.skipsTrial)
        giveUpTrial(attempt, error);
      else throw error;
    }
  }
}
