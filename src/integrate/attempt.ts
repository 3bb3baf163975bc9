import { isBuiltin } from 'node:module';
import { applySteps, type Workbench } from '../apply/steps.js';
import type { PlannedLibrary } from '../plan/plan.js';
import { CATALOG } from '../recipes/catalog/index.js';
import type { Recipe, Repair } from '../recipes/schema.js';
import { upkeepSteps } from '../recipes/upkeep.js';
import { IntegrateError } from '../system/errors.js';
import { relativePath } from '../system/paths.js';
import { errorExcerpt } from '../system/text.js';
import { buildApp } from '../verify/build.js';
import type { Probe } from '../verify/playground.js';
import { findRepair, peerRepairs } from '../verify/repairs.js';
import { faultsOf } from '../verify/visit.js';
import { dependencyVersion, reread } from '../workspace/workspace.js';
import type { LibraryResult } from './result.js';
import { visitBuild, type Run } from './run.js';

/** One library on its way through the loop. */
export interface Attempt extends Workbench {
  run: Run;
  library: PlannedLibrary;
  recipe: Recipe;
  result: LibraryResult;
}

/** Where the installs at the start of a recipe end. */
function endOfInstalls({ steps }: Recipe): number {
  const end = steps.findIndex(({ kind }) => kind !== 'install');
  return end < 0 ? steps.length : end;
}

export function install(attempt: Attempt): Promise<void> {
  return applySteps(attempt.recipe.steps.slice(0, endOfInstalls(attempt.recipe)), attempt);
}

export async function configure(attempt: Attempt): Promise<void> {
  await applySteps(attempt.recipe.steps.slice(endOfInstalls(attempt.recipe)), attempt);
  const workspace = await reread(attempt.workspace);
  const versionOf = (name: string): string | undefined => dependencyVersion(workspace, name);
  await applySteps(upkeepSteps(CATALOG, { workspace, versionOf }), attempt);
}

function needsNode(output: string): boolean {
  const unresolved = output.matchAll(/(?:Could not resolve|Can't resolve) ["']([^"']+)/g);
  return [...unresolved].some(([, module = '']) => isBuiltin(module));
}

/** Builds until it passes or no repair is left. Returns the library's own probe, if it has one. */
export async function buildAndRepair(attempt: Attempt): Promise<Probe | undefined> {
  const { run, library, recipe, result, runner } = attempt;
  const rules = [...recipe.repairs, ...peerRepairs(library.release)];
  const made: Repair[] = [];
  let isForBrowser = run.browser !== undefined;
  for (;;) {
    const workspace = await reread(attempt.workspace);
    const { proof } = library.recipeFor(workspace);
    const own = isForBrowser && proof ? { library: library.name, proof } : undefined;
    const probes = own ? [...run.probes, own] : run.probes;
    const built = await buildApp({ workspace, probes, outputPath: run.folder.build, runner });
    result.builds = (result.builds ?? 0) + built.builds;
    if (built.ok) return own;

    const repair = findRepair(built.output, rules, made);
    if (repair) {
      await applySteps(repair.steps, attempt);
      made.push(repair);
      result.repairs = made.map(({ says }) => says);
    } else if (own?.proof.expect.length === 0 && needsNode(built.output)) {
      attempt.warn(
        `${library.name} needs Node's own modules, so it was not imported in the browser.`,
      );
      isForBrowser = false;
    } else {
      throw new IntegrateError(
        'build-failed',
        `The production build failed:\n${errorExcerpt(built.output)}`,
        `Try another version of ${library.name}, or other options with --set.`,
      );
    }
  }
}

/** Opens the build, and says no more of the library than the browser showed. */
export async function prove(
  { run, library, result }: Attempt,
  own: Probe | undefined,
): Promise<void> {
  const { browser, baseline, folder, workspace } = run;
  if (browser && baseline) {
    const visit = await visitBuild(
      run,
      browser,
      library.name,
      own ? [...run.probes, own] : run.probes,
    );
    result.screenshot = relativePath(workspace.root, folder.screenshot(library.name));
    const faults = faultsOf(visit, baseline);
    if (faults.length > 0) {
      throw new IntegrateError(
        'proof-failed',
        ['The build passed, but the app is broken in the browser.', ...faults].join('\n'),
        `See the screenshot, ${result.screenshot}`,
      );
    }
    result.evidence = own ? visit.probes.at(-1)?.held : [];
  }
  result.proof = !own ? 'builds' : own.proof.expect.length > 0 ? 'works' : 'loads';
}
