import type { Browser } from 'playwright-core';
import { findBrowser, launchBrowser } from '../../system/browser.js';
import { IntegrateError } from '../../system/errors.js';
import { relativePath } from '../../system/paths.js';
import { checkPlantedFaults, checkRequests } from '../../verify/outside-checks.js';
import type { Probe } from '../../verify/playground.js';
import { ProofFailure } from '../../verify/proof-failure.js';
import { serveBuild, type Site } from '../../verify/serve.js';
import { loggedErrors, serverEntry, startServer } from '../../verify/server.js';
import {
  newProblems,
  visitSite,
  withAppErrors,
  type ProbeOutcome,
  type Visit,
} from '../../verify/visit.js';
import { isAcceptedByFlag } from '../compare-app/verdict.js';
import type { Change, Run } from '../../run/run.js';

/** Refuses at once where there is none. It starts while the app builds, and serves the whole run. */
export async function startBrowser(run: Run): Promise<void> {
  if (run.options.proof === false) return;
  run.browser = launchBrowser(await findBrowser(run.options.browser));
  // Its failure is met where it is first needed.
  run.browser.catch(() => undefined);
}

/** Serves a build, by default the last: through the app's own server, where it has one. */
export async function openSite(
  run: Run,
  name: string,
  probes: readonly Probe[],
  outputPath: string = run.folder.build,
): Promise<Site> {
  const { folder, workspace, progress } = run;
  if (!run.skipsServer && serverEntry(outputPath)) {
    const runner = run.runner.with({ log: folder.log(name) });
    const withheld = probes.flatMap(({ proof }) => proof.withheld);
    try {
      return await startServer({ outputPath, workspace, runner, withheld });
    } catch (error) {
      if (run.baseline || !(error instanceof IntegrateError)) throw error;
      run.skipsServer = true;
      progress.warn(
        "The app's server does not start before any change, so it is left out of the proofs.",
      );
    }
  }
  return serveBuild(outputPath, workspace.project.index.output);
}

/** Serves the last build and opens it in the browser. The screenshot and the log take `name`. */
export async function inspectBuild(
  run: Run,
  browser: Promise<Browser>,
  name: string,
  probes: readonly Probe[],
): Promise<Visit> {
  const { folder, baseline, options } = run;
  const site = await openSite(run, name, probes);
  try {
    const screenshot = folder.screenshot(name);
    const request = {
      url: site.url,
      probes,
      baseline,
      screenshot,
      backend: run.app.backend,
      signal: options.signal,
    };
    const visit = await visitSite(await browser, request);
    // Read now: a proof's own requests may provoke errors on purpose.
    visit.serverErrors = [...loggedErrors(run.buildOutput ?? ''), ...(site.errors?.() ?? [])];
    for (const probe of probes.filter(({ proof }) => proof.requests.length > 0)) {
      visit.probes.push(await checkRequests(probe, site.url, site.errors !== undefined));
    }
    folder.log(name).write(`In the browser: ${JSON.stringify(visit, null, 2)}`);
    // Those of the back end have a warning of their own.
    const { refusedHosts, silentOrigins } = run.app.backend;
    const blocked = visit.blocked.filter(
      (origin) => !silentOrigins.has(origin) && !refusedHosts.has(new URL(origin).host),
    );
    if (blocked.length > 0)
      run.progress.warn(`Outside requests were blocked in the proof: ${blocked.sort().join(', ')}`);
    return visit;
  } finally {
    await site.close();
  }
}

/** Opens the build of a change, and throws where anything is newly wrong. Undefined without a browser. */
export async function proveChange(
  { run, result, runner }: Change,
  probes: readonly Probe[],
  own?: Probe,
): Promise<ProbeOutcome[] | undefined> {
  const { browser, baseline, folder, workspace } = run;
  if (!browser || !baseline) return undefined;
  const visit = await inspectBuild(run, browser, result.name, probes);
  result.screenshot = relativePath(workspace.root, folder.screenshot(result.name));
  if (own) visit.probes.push(await checkPlantedFaults(own, workspace, runner));
  // Errors that the user has accepted in advance are left to the comparison, which makes actions of them.
  const known = isAcceptedByFlag(run, result) ? withAppErrors(baseline, visit) : baseline;
  const faults = newProblems(visit, known);
  if (faults.length === 0) return visit.probes;
  throw new ProofFailure(faults, `See the screenshot, ${result.screenshot}`);
}
