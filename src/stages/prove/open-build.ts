import type { Build, Serving } from '../../run/app-state.js';
import type { Run } from '../../run/run.js';
import type { SharedBrowser } from '../../system/browser.js';
import { checkRequests } from '../../verify/outside-checks.js';
import { serveBuild, type Site } from '../../verify/serve.js';
import { loggedErrors, serverEntry, startServer } from '../../verify/server.js';
import { visitSite, type Visit } from '../../verify/visit.js';

export interface BuildVisit {
  browser: SharedBrowser;
  serving: Serving;
  build: Build;
  /** It names the log and the screenshot. */
  name: string;
  /** An earlier visit, whose problems are not waited for. */
  known?: Visit;
  separatesAppErrors?: boolean;
}

/** Serves a build, through the app's own server if it has one. The server's log takes `name`. */
export function openSite(
  { folder, workspace, runner }: Run,
  { skipsServer }: Serving,
  { outputPath, probes }: Pick<Build, 'outputPath' | 'probes'>,
  name: string,
): Promise<Site> {
  if (skipsServer || !serverEntry(outputPath))
    return serveBuild(outputPath, workspace.project.index.output);
  const withheld = probes.flatMap(({ proof }) => proof.withheld);
  const logged = runner.with({ log: folder.log(name) });
  return startServer({ outputPath, workspace, runner: logged, withheld });
}

/** Opens a build's start page in the browser, and runs its probes. */
export async function visitBuild(
  run: Run,
  { browser, serving, build, name, known, separatesAppErrors }: BuildVisit,
): Promise<Visit> {
  const { folder, options, progress } = run;
  const [{ backend }, { probes }] = [serving, build];
  const site = await openSite(run, serving, build, name);
  try {
    const visit = await visitSite(browser, {
      url: site.url,
      probes,
      baseline: known,
      screenshot: folder.screenshot(name),
      backend,
      separatesAppErrors,
      signal: options.signal,
    });
    // They are read now, because a proof's own requests may cause errors on purpose.
    visit.serverErrors = [...loggedErrors(build.output), ...(site.errors?.() ?? [])];
    for (const probe of probes.filter(({ proof }) => proof.requests.length > 0)) {
      visit.probes.push(await checkRequests(probe, site.url, site.errors !== undefined));
    }
    folder.log(name).write(`In the browser: ${JSON.stringify(visit, null, 2)}`);
    // Requests to the back end have their own warning.
    const blocked = visit.blocked.filter(
      (origin) =>
        !backend.silentOrigins.has(origin) && !backend.refusedHosts.has(new URL(origin).host),
    );
    if (blocked.length > 0)
      progress.warn(`Outside requests were blocked in the proof: ${blocked.sort().join(', ')}`);
    return visit;
  } finally {
    await site.close();
  }
}
