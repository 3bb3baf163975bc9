import type { Diagnosis } from '../../compare/diagnose-css.js';
import { isStarterApp } from '../../compare/starter-app.js';
import type { Recipe, Repair, Variant } from '../../recipes/schema.js';
import { stepsOfVariant } from '../../recipes/variants.js';
import { IntegrateError } from '../../system/errors.js';
import { listed } from '../../system/text.js';
import type { Attempt, Timed } from '../attempt.js';
import type { Change } from '../../run/change.js';
import { buildAndProve } from '../build/build-and-prove.js';
import type { ProvedBuild } from '../build/build-and-repair.js';
import { tryRepair, undoRepair } from '../build/repair.js';
import { comparePagesOf, type PagesOutcome } from './pages.js';

const MAX_ROUNDS = 3;
const FAULTS_OF_A_VARIANT = ['build-failed', 'proof-failed'];

/** A library's build that was proved, and how the app's pages look in it. */
export interface ComparedBuild extends ProvedBuild {
  pages: PagesOutcome | undefined;
}

function costOf({ pages }: PagesOutcome): { harms: number; movement: number } {
  return {
    harms: pages.reduce((sum, { findings }) => sum + findings.length, 0),
    movement: pages.reduce((sum, { movement }) => sum + movement, 0),
  };
}

function isNoWorse(next: PagesOutcome, best: PagesOutcome): boolean {
  const [now, before] = [costOf(next), costOf(best)];
  return (
    now.harms < before.harms || (now.harms === before.harms && now.movement <= before.movement)
  );
}

/** Returns the untried variants that match a diagnosis, as repairs. */
function repairsFor(
  variants: readonly Variant[],
  diagnosis: Diagnosis,
  tried: Set<string>,
): Repair[] {
  return variants.flatMap((variant) => {
    const isClash = variant.when === 'class-clash';
    const namesClasses = JSON.stringify(variant.steps).includes('{classes}');
    const classes = diagnosis.clashingClasses.filter(
      (name) => !tried.has(`${variant.says} ${name}`),
    );
    const applies = isClash ? classes.length > 0 : diagnosis.restylesElements;
    if (!applies || (!namesClasses && tried.has(variant.says))) return [];
    tried.add(variant.says);
    for (const name of classes) tried.add(`${variant.says} ${name}`);
    const says = variant.says.replace('{classes}', () => listed(classes));
    return [{ when: variant.when, says, steps: stepsOfVariant(variant, classes) }];
  });
}

function hasOwnPages({ before, workspace }: Change): boolean {
  const known = before.build?.pages;
  return known !== undefined && !isStarterApp(workspace, known);
}

/** A CSS reset changes any app that has its own pages, so the variant without it is applied at once. */
export function recipeForApp(change: Change, recipe: Recipe): Recipe {
  const { variants = [] } = recipe;
  const resets = variants.filter(({ when }) => when === 'reset');
  if (resets.length === 0 || !hasOwnPages(change)) return recipe;
  change.result.repairs = resets.map(({ says }) => says);
  return {
    ...recipe,
    steps: [...recipe.steps, ...resets.flatMap((variant) => stepsOfVariant(variant, []))],
    variants: variants.filter((variant) => !resets.includes(variant)),
  };
}

/**
 * Builds, proves and compares. Where the app is harmed, or its own pages are moved, it goes on to the
 * recipe's variants for as long as they do better.
 */
export async function fitToApp(attempt: Attempt, timed: Timed): Promise<ComparedBuild> {
  const { variants = [] } = attempt.recipe;
  const wantsDiagnosis = variants.length > 0 && hasOwnPages(attempt);
  const proveAndCompare = async (): Promise<ComparedBuild> => {
    const proved = await buildAndProve(attempt, timed);
    return { ...proved, pages: await comparePagesOf(attempt, proved.build, { wantsDiagnosis }) };
  };

  const tried = new Set<string>();
  let best = await proveAndCompare();
  for (let round = 0; round < MAX_ROUNDS && best.pages?.diagnosis; round++) {
    const repairs = repairsFor(variants, best.pages.diagnosis, tried);
    if (repairs.length === 0) break;
    const trials = [];
    for (const repair of repairs) trials.push(await tryRepair(attempt, repair, ''));
    const next = await proveAndCompare().catch((error: unknown) => {
      if (!(error instanceof IntegrateError) || !FAULTS_OF_A_VARIANT.includes(error.code))
        throw error;
      attempt.runner.log.write(`A variant is taken back. ${error.message}`);
      return undefined;
    });
    if (next?.pages && isNoWorse(next.pages, best.pages)) {
      best = next;
      continue;
    }
    for (const made of trials.toReversed()) await undoRepair(attempt, made);
    // What is committed has to be what was built last.
    return proveAndCompare();
  }
  return best;
}
