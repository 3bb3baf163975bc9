import { isBuiltin } from 'node:module';
import { keepLayout } from '../../apply/layout/index.js';
import { applySteps } from '../../apply/steps.js';
import { assertsBehavior, type Proof, type Repair } from '../../recipes/schema.js';
import { FONT_FAILURE, fontInliningRepairs } from '../../recipes/web-fonts.js';
import { IntegrateError } from '../../system/errors.js';
import { errorExcerpt } from '../../system/text.js';
import {
  budgetError,
  chosenProfile,
  profileFor,
  withDetectedProfile,
  withRaisedBudget,
} from '../../verify/budgets.js';
import type { Probe } from '../../verify/playground.js';
import { namesRepair, repairId } from '../../verify/repair-id.js';
import { findRepair, peerRepairs, sassRepair } from '../../verify/repairs.js';
import { MANIFEST_FILE } from '../../workspace/manifest.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';
import type { ChangeBuild } from '../../run/app-state.js';
import type { ProofOutcome } from '../prove/prove.js';
import { buildChange } from './build-change.js';
import { BuildFailure, failsInside, LibraryCompileError } from './compile-errors.js';
import { packageFonts } from './package-fonts.js';

export interface LibraryBuild {
  build: ChangeBuild;
  /** The library's own probes, if they are in the build. */
  own: Probe[];
}

/** A library's build, and what the browser showed of the library in it. */
export interface ProvedBuild {
  build: ChangeBuild;
  probe: Probe | undefined;
  proof: ProofOutcome;
}

function needsNode(output: string): boolean {
  const unresolved = output.matchAll(/(?:Could not resolve|Can't resolve) ["']([^"']+)/g);
  return [...unresolved].some(([, module = '']) => isBuiltin(module));
}

/** Raises the budget only with the user's consent, and no further than the team's profile allows. */
async function raiseBudget(
  { run, transaction, result }: Attempt,
  workspace: Workspace,
  error: { text: string; bytes: number },
): Promise<void> {
  const { configFile } = workspace.project;
  const [chosen, profile] = [chosenProfile(workspace), profileFor(workspace, error.bytes)];
  const refusal = (hint: string): IntegrateError =>
    new IntegrateError('budget-exceeded', `The production build failed: ${error.text}`, hint);
  const text = fileText(workspace, configFile) ?? '';
  const raised = profile ? withRaisedBudget(text, workspace, profile, error.bytes) : text;
  if (!profile || raised === text) {
    throw refusal(
      chosen && chosen !== 'permissive'
        ? `Raise the budget in ${configFile}, or choose a larger budgetProfile than ${chosen} in ${MANIFEST_FILE} and pass --raise-budget.`
        : `Raise the budget in ${configFile} by hand, or load part of the app lazily.`,
    );
  }
  const limits = `${profile.maximumError}, the limit of the ${profile.name} profile`;
  const { raiseBudget: isAllowed, ask } = run.options;
  const question = `With ${result.name}, the bundle is over its budget. Raise that to ${limits}?`;
  if (!isAllowed && (await ask?.({ text: question, kind: 'confirm', choices: [] })) !== 'yes') {
    throw refusal(`To raise the budget to ${limits}, pass --raise-budget.`);
  }
  await transaction.edit(configFile, () => keepLayout(configFile, text, raised));
  // If there is no manifest yet, its profile will be detected from the new budget.
  if (!chosen && workspace.manifest) {
    await transaction.edit(MANIFEST_FILE, (manifest = '') =>
      keepLayout(MANIFEST_FILE, manifest, withDetectedProfile(manifest, profile)),
    );
  }
  result.raisedBudget = true;
  (result.repairs ??= []).push(`The initial bundle's budget was raised to ${limits}.`);
}

export function rememberRepair({ run, library }: Attempt, rule: Repair, fault: string): void {
  const [problem = '', cause = ''] = fault.split('\n');
  run.memory.note(library.subject, {
    problem,
    cause,
    fix: rule.says,
    lesson: { kind: 'repair', when: repairId(rule) },
  });
}

export async function makeRepair(attempt: Attempt, rule: Repair): Promise<void> {
  const { result } = attempt;
  await applySteps(rule.steps, attempt);
  attempt.made.push(rule);
  (result.repairs ??= []).push(rule.says);
}

/** Builds, with a probe for each of the library's proofs, until the build passes or no repair is left. */
export async function buildAndRepair(
  attempt: Attempt,
  proofsFor: (workspace: Workspace) => Proof[],
): Promise<LibraryBuild> {
  const { run, before, library, recipe, result, made } = attempt;
  const rules = [
    ...recipe.repairs,
    ...peerRepairs(library.release),
    sassRepair(attempt.workspace),
    ...(library.trial ? fontInliningRepairs(attempt.workspace) : []),
  ].filter((rule) => !made.some((other) => repairId(other) === repairId(rule)));
  for (const known of rules.filter((rule) =>
    library.remembered.repairs.some((id) => namesRepair(id, rule)),
  ))
    await makeRepair(attempt, known);

  const hasOwnSchematic = library.source === 'schematic';
  if (hasOwnSchematic && run.options.offline) await packageFonts(attempt);

  let isForBrowser = run.browser !== undefined;
  for (;;) {
    const build = await buildChange(attempt, (current) => {
      const proofs = isForBrowser ? proofsFor(current) : [];
      return [...before.probes, ...proofs.map((proof) => ({ library: library.name, proof }))];
    });
    const { workspace, output } = build;
    const own = build.probes.filter((probe) => probe.library === library.name);
    result.builds = (result.builds ?? 0) + build.builds;
    if (build.ok) return { build, own };

    if (hasOwnSchematic && output.includes(FONT_FAILURE) && (await packageFonts(attempt))) continue;
    const rule = findRepair(output, rules, made);
    const overBudget = budgetError(output);
    if (rule) {
      rememberRepair(attempt, rule, `The production build failed.\n${errorExcerpt(output, 1)}`);
      await makeRepair(attempt, rule);
    } else if (overBudget) {
      await raiseBudget(attempt, workspace, overBudget);
    } else if (own.some(({ proof }) => !assertsBehavior(proof)) && needsNode(output)) {
      attempt.warn(
        `${library.name} needs Node's own modules, so it was not imported in the browser.`,
      );
      isForBrowser = false;
    } else {
      const names = [library.release, ...library.peers].map(({ name }) => name);
      throw new (failsInside(output, names) ? LibraryCompileError : BuildFailure)(
        errorExcerpt(output),
        `Try another version of ${library.name}, or other options with --set.`,
      );
    }
  }
}
