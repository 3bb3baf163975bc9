import { assertsBehavior } from '../../recipes/schema.js';
import type { Build } from '../../run/app-state.js';
import type { Change } from '../../run/change.js';
import type { ProofLevel } from '../../run/result.js';
import { relativePath } from '../../system/paths.js';
import { checkPlantedFaults } from '../../verify/outside-checks.js';
import type { Probe } from '../../verify/playground.js';
import { ProofFailure } from '../../verify/proof-failure.js';
import { newProblems, withAppErrors } from '../../verify/visit.js';
import { isAcceptedByFlag } from '../compare-app/verdict.js';
import { visitBuild } from './open-build.js';

/** What the browser showed of a library. */
export interface ProofOutcome {
  level: ProofLevel;
  /** The claims that held. Undefined under `--no-proof`. */
  evidence?: string[];
  /** The proof's example was rendered in this app. */
  showsExample?: boolean;
  /** Why a derived recipe did not reach `works`. */
  notTried?: string | undefined;
}

/** Opens the build of a change, and throws if anything is newly wrong. `own` is its library's probe. */
export async function prove(change: Change, build: Build, own?: Probe): Promise<ProofOutcome> {
  const { run, baseline, before, result, runner } = change;
  const [{ browser, folder, workspace }, { name }] = [run, result];
  if (!browser || !before.visit) return { level: 'builds' };
  const isAccepted = isAcceptedByFlag(run, result);
  const request = { browser, serving: baseline, build, name, known: before.visit };
  const visit = await visitBuild(run, { ...request, separatesAppErrors: isAccepted });
  result.screenshot = relativePath(workspace.root, folder.screenshot(name));
  if (own) visit.probes.push(await checkPlantedFaults(own, workspace, runner));
  // Errors that the user has accepted in advance are left to the comparison, which turns them into
  // manual actions.
  const known = isAccepted ? withAppErrors(before.visit, visit) : before.visit;
  const faults = newProblems(visit, known);
  if (faults.length > 0) throw new ProofFailure(faults, `See the screenshot, ${result.screenshot}`);

  const outcomes = visit.probes.filter(({ library }) => library === name);
  return {
    level: !own ? 'builds' : assertsBehavior(own.proof) ? 'works' : 'loads',
    evidence: outcomes.flatMap(({ held }) => held),
    showsExample: outcomes.some(({ showsExample }) => showsExample),
  };
}
