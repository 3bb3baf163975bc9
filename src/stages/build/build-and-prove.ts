import { isEditStep } from '../../apply/edits/index.js';
import type { Repair } from '../../recipes/schema.js';
import { openSetupAction } from '../../recipes/open-setup-action.js';
import { IntegrateError } from '../../system/errors.js';
import { TimedPattern } from '../../system/pattern.js';
import { oneLine, shorten } from '../../system/text.js';
import { ProofFailure, textForRepairs } from '../../verify/proof-failure.js';
import { findRepair } from '../../verify/repairs.js';
import { fileText } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';
import { prove, type ProofOutcome } from '../prove/prove.js';
import {
  buildAndRepair,
  makeRepair,
  rememberRepair,
  type LibraryBuild,
} from './build-and-repair.js';
import { BuildFailure } from './compile-errors.js';
import type { Stage } from '../../run/result.js';

export type Timed = <T>(stage: Stage, action: () => Promise<T>) => Promise<T>;

/** A library's build, and what the browser showed of the library in it. */
export interface ProvedBuild extends LibraryBuild {
  proof: ProofOutcome;
}

function isFailure(error: unknown, code: IntegrateError['code']): error is IntegrateError {
  return error instanceof IntegrateError && error.code === code;
}

/** What the compiler or the browser reported, without our own headline. */
function reportedBy(error: IntegrateError): string {
  if (error instanceof ProofFailure) return error.problems.join(' ');
  return error instanceof BuildFailure ? error.excerpt : error.message;
}

/** A use that we made up may be what is wrong, so the library stays, with what was seen as an action. */
function giveUpTrial(attempt: Attempt, error: IntegrateError): void {
  const { library, result } = attempt;
  const seen = shorten(oneLine(reportedBy(error)), 300);
  attempt.skipsTrial = true;

  result.manualActions = [
    ...result.manualActions,
    openSetupAction(
      library.name,
      `Finish its set-up. Using it as its docs do gave: ${seen}`,
      'The same error, in your own page.',
    ),
  ];
}

export interface TrialRepair {
  rule: Repair;
  fault: string;
  /** The files that were touched before it, as they were then. */
  before: Map<string, string | undefined>;
}

export async function tryRepair(
  attempt: Attempt,
  rule: Repair,
  fault: string,
): Promise<TrialRepair> {
  const before = new Map(
    attempt.transaction.touched().map((file) => [file, fileText(attempt.workspace, file)]),
  );
  await makeRepair(attempt, rule);
  return { rule, fault, before };
}

/** An edit that did not help has no place in the commit. */
export async function undoRepair(
  { transaction, result }: Attempt,
  { rule, before }: TrialRepair,
): Promise<void> {
  if (!rule.steps.every(isEditStep)) return;
  for (const file of transaction.touched()) {
    const text = before.get(file) ?? transaction.textBefore(file);
    if (text !== undefined) await transaction.edit(file, () => text);
  }
  result.repairs = result.repairs?.filter((says) => says !== rule.says);
}

/** Builds and proves, with a repair for each fault that has one. */
export async function buildAndProve(attempt: Attempt, timed: Timed): Promise<ProvedBuild> {
  let last: TrialRepair | undefined;
  for (;;) {
    try {
      const { build, probe } = await timed('build', () => buildAndRepair(attempt));
      const proof = await timed('prove', () => prove(attempt, build, probe));
      if (last) rememberRepair(attempt, last.rule, last.fault);
      if (attempt.skipsTrial)
        attempt.warn(
          `${attempt.library.name} could not be used as its docs show, so it is only imported. See its manual action.`,
        );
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
      last = rule && (await tryRepair(attempt, rule, error.message));
      if (last) continue;
      if (!attempt.recipe.proof?.isTrial || !attempt.run.browser || attempt.skipsTrial) throw error;
      giveUpTrial(attempt, error);
    }
  }
}
