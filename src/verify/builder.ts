import type { JsonObject } from '../system/json.js';
import { WorkerProcess } from '../system/worker-process.js';
import type { Runner } from '../system/runner.js';
import { NX_ENV } from '../workspace/nx.js';
import { usesEsbuild } from '../workspace/project.js';
import { dependencyVersion, type Workspace } from '../workspace/workspace.js';

// Each build leaks about 70 MB in the process.
const MAX_BUILDS = 12;
const APP_ERROR =
  /\b(?:TS|NG)\d{3,}|exceeded maximum budget|Inlining of fonts|Could not resolve "|\[plugin angular-sass\]/;
// Runs the compiler in the worker itself, where it stays loaded and optimized.
const WARM_ENV = { NG_BUILD_PARALLEL_TS: '0' };

export interface BuildJob {
  target: { project: string; target: string; configuration?: string };
  overrides: JsonObject;
  isNx: boolean;
}

interface BuildProcess {
  worker: WorkerProcess;
  /** The packages that it may have loaded, with their versions then. */
  versions: Map<string, string | undefined>;
}

function canStayWarm(workspace: Workspace): boolean {
  return usesEsbuild(workspace.project) && !workspace.isNx;
}

function versionsIn(workspace: Workspace): BuildProcess['versions'] {
  return new Map(
    [...workspace.dependencies.keys()].map((name) => [name, dependencyVersion(workspace, name)]),
  );
}

function isReusable({ worker, versions }: BuildProcess, workspace: Workspace): boolean {
  const isUsedUp = worker.hasEnded || worker.jobs >= (canStayWarm(workspace) ? MAX_BUILDS : 1);
  return (
    !isUsedUp &&
    [...versions].every(([name, version]) => dependencyVersion(workspace, name) === version)
  );
}

/**
 * Runs production builds in a reused process, because loading the compiler takes most of a small
 * build's time.
 */
export class Builder {
  private current: BuildProcess | undefined;
  private isClosed: boolean = false;
  /**
   * After a crash the builder's own threads are used, because the app may be too large for one
   * heap.
   */
  private hasCrashed: boolean = false;

  /** Takes the build options and environment variables for all of its builds. */
  constructor(
    private readonly commonOverrides: JsonObject = {},
    private readonly env: Record<string, string> = {},
  ) {}

  /** Starts the process ahead of its first build. */
  async warmUp(workspace: Workspace, runner: Runner): Promise<WorkerProcess> {
    if (this.current && !isReusable(this.current, workspace)) await this.stopWorker();
    if (this.isClosed) throw new Error('The run has ended.');
    const env =
      canStayWarm(workspace) && !this.hasCrashed ? WARM_ENV : workspace.isNx ? NX_ENV : {};
    const worker =
      this.current?.worker ??
      new WorkerProcess(runner, 'verify/build-worker.js', { ...this.env, ...env });
    this.current = { worker, versions: versionsIn(workspace) };
    return worker;
  }

  async build(
    workspace: Workspace,
    overrides: JsonObject,
    runner: Runner,
  ): Promise<{ ok: boolean; output: string }> {
    const { name: project, configuration } = workspace.project;
    const job: BuildJob = {
      target: { project, target: 'build', configuration },
      overrides: { ...this.commonOverrides, ...overrides },
      isNx: workspace.isNx,
    };
    const worker = await this.warmUp(workspace, runner);
    const outcome = await worker.run(job, runner, `The ${configuration ?? 'default'} build`);
    const isFirstCrash = worker.hasEnded && canStayWarm(workspace) && !this.hasCrashed;
    this.hasCrashed ||= isFirstCrash;
    const isFinal = worker.jobs === 1 || APP_ERROR.test(outcome.output);
    if (outcome.ok || (isFinal && !isFirstCrash)) return outcome;
    // State from earlier builds may have caused the failure, so try again in a new process.
    await this.stopWorker();
    return this.build(workspace, overrides, runner);
  }

  async stopWorker(): Promise<void> {
    const { worker } = this.current ?? {};
    this.current = undefined;
    await worker?.end();
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.stopWorker();
  }
}
