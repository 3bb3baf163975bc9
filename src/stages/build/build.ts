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
import { buildApp } from '../../verify/build.js';
import type { Probe } from '../../verify/playground.js';
import { namesRepair, repairId } from '../../verify/repair-id.js';
import { findRepair, peerRepairs, sassRepair } from '../../verify/repairs.js';
import { MANIFEST_FILE } from '../../workspace/manifest.js';
import { fileText, reread, type Workspace } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';
import { prepareBuild } from '../change.js';
import { BuildFailure, failsInside, LibraryCompileError } from './compile-errors.js';

function needsNode(output: string): boolean {
  const unresolved = output.matchAll(/(?:Could not resolve|Can't resolve) ["']([^"']+)/g);
  return [...unresolved].some(([, module = '']) => isBuiltin(module));
}

/** Only with the user's consent, and only as far as a profile that the team has chosen. */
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
  // A manifest that is yet to be written detects its profile from the new budget.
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
    ? `A newer release was passed over for its peer ranges. To try that: fam-integrate add ${name}@${newer.version}`
    : `Try another version of ${name}, or other options with --set.`;
}

/** Builds until it passes or no repair is left. Returns the library's own probe, if it has one. */
export async function buildAndRepair(attempt: Attempt): Promise<Probe | undefined> {
  const { run, library, recipe, result, runner, made } = attempt;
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
    await prepareBuild(attempt);
    const workspace = await reread(attempt.workspace);
    const written = library.recipeFor(workspace).proof;
    const imported = Object.keys({ ...written?.imports, ...written?.uses }).filter((module) =>
      module.startsWith(library.release.name),
    );
    const proof = attempt.skipsTrial ? proofSchema.parse({ modules: imported }) : written;
    const own = isForBrowser && proof ? { library: library.name, proof } : undefined;
    const probes = own ? [...run.probes, own] : run.probes;
    const { ok, output, builds } = await buildApp({
      workspace,
      probes,
      outputPath: run.folder.build,
      runner,
      builder: run.builder,
    });
    result.builds = (result.builds ?? 0) + builds;
    run.buildOutput = output;
    if (ok) return own;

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
