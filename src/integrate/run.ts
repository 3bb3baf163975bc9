import type { Browser } from 'playwright-core';
import type { Repository } from '../record/repository.js';
import type { RunFolder } from '../record/run-folder.js';
import type { Runner } from '../system/runner.js';
import type { Probe } from '../verify/playground.js';
import { serveBuild } from '../verify/serve.js';
import { visitSite, type Visit } from '../verify/visit.js';
import type { Workspace } from '../workspace/workspace.js';
import type { IntegrateOptions } from './options.js';
import type { Progress } from './progress.js';

/** What the stages of one run share. */
export interface Run {
  options: IntegrateOptions;
  /** As it was when the run began. */
  workspace: Workspace;
  repository: Repository;
  folder: RunFolder;
  runner: Runner;
  progress: Progress;
  /** Absent under `--no-proof`. */
  browser?: Browser;
  /** What the browser saw before any change. */
  baseline?: Visit;
  /** The proofs that every later build must still pass. */
  probes: Probe[];
}

/** Opens the last build in the browser. The screenshot and the log take `name`. */
export async function visitBuild(
  run: Run,
  browser: Browser,
  name: string,
  probes: readonly Probe[],
): Promise<Visit> {
  const { folder, baseline, options, workspace } = run;
  const site = await serveBuild(folder.build, workspace.project.index.output);
  try {
    const screenshot = folder.screenshot(name);
    const request = { url: site.url, probes, baseline, screenshot, signal: options.signal };
    const visit = await visitSite(browser, request);
    folder.log(name).write(`In the browser: ${JSON.stringify(visit, null, 2)}`);
    if (visit.blocked.length > 0) {
      run.progress.warn(
        `Outside requests were blocked in the proof: ${visit.blocked.sort().join(', ')}`,
      );
    }
    return visit;
  } finally {
    site.close();
  }
}
