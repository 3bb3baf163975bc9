import { isBuiltin } from 'node:module';
import { keepLayout } from '../../apply/layout/index.js';
import { applySteps } from '../../apply/steps.js';
import { assertsBehavior, proofSchema, type Repair } from '../../recipes/schema.js';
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
import { buildChange } from './build-change.js';
import { BuildFailure, failsInside, LibraryCompileError } from './compile-errors.js';

export interface LibraryBuild {
  build: ChangeBuild;
  /** The library's own probe, if it is in the build. */
  probe: Probe | undefined;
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

function hintFor({ name, release, skippedRelease }: Attempt['library']): string {
  const newer = skippedRelease?.cause ? undefined : skippedRelease?.release;
  return newer?.name === release.name
    ? `A newer release was skipped for its peer ranges. To try that: fam-integrate add ${name}@${newer.version}`
    : `Try another version of ${name}, or other options with --set.`;
}

function probeOf({ library, skipsTrial }: Attempt, workspace: Workspace): Probe | undefined {
  const written = library.recipeFor(workspace).proof;
  const imported = Object.keys({ ...written?.imports, ...written?.uses }).filter((module) =>
    module.startsWith(library.release.name),
  );
  const proof = skipsTrial ? proofSchema.parse({ modules: imported }) : written;
  return proof && { library: library.name, proof };
}

/** Builds until the build passes or no repair is left. */
export async function buildAndRepair(attempt: Attempt): Promise<LibraryBuild> {
  const { run, before, library, recipe, result, made } = attempt;
  const rules = [
    ...recipe.repairs,
    ...peerRepairs(library.release),
    sassRepair(attempt.workspace),
  ].filter((rule) => !made.some((other) => repairId(other) === repairId(rule)));
  for (const known of rules.filter((rule) =>
    library.remembered.repairs.some((id) => namesRepair(id, rule)),
  ))
    await makeRepair(attempt, known);

  let isForBrowser = run.browser !== undefined;
  for (;;) {
    const build = await buildChange(attempt, (current) => {
      const probe = isForBrowser ? probeOf(attempt, current) : undefined;
      return probe ? [...before.probes, probe] : before.probes;
    });
    const { workspace, output } = build;
    const own = build.probes.find((probe) => probe.library === library.name);
    result.builds = (result.builds ?? 0) + build.builds;
    if (build.ok) return { build, probe: own };

    const rule = findRepair(output, rules, made);
    const overBudget = budgetError(output);
    if (rule) {
      rememberRepair(attempt, rule, `The production build failed.\n${errorExcerpt(output, 1)}`);
      await makeRepair(attempt, rule);
    } else if (overBudget) {
      await raiseBudget(attempt, workspace, overBudget);
    } else if (own && !assertsBehavior(own.proof) && needsNode(output)) {
      attempt.warn(
        `${library.name} needs Node's own modules, so it was not imported in the browser.`,
      );
      isForBrowser = false;
    } else {
      const names = [library.release, ...library.peers].map(({ name }) => name);
      throw new (failsInside(output, names) ? LibraryCompileError : BuildFailure)(
        errorExcerpt(output),
        hintFor(library),
      );
    }
  }
}
