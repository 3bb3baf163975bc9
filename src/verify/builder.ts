import type { JsonObject } from '../system/json.js';
import { WorkerProcess } from '../system/worker-process.js';
import type { Runner } from '../system/runner.js';
import { NX_ENV } from '../workspace/nx.js';
import { usesEsbuild } from '../workspace/project.js';
import { dependencyVersion, type Workspace } from '../workspace/workspace.js';

// Each build leaves some 70 MB behind in the process.
const MAX_BUILDS = 12;
const FAULT_OF_THE_APP =
  /\b(?:TS|NG)\d{3,}|exceeded maximum budget|Inlining of fonts|Could not resolve "|\[plugin angular-sass\]/;
// The compiler in the process itself, where it stays loaded and optimised.
const WARM_ENV = { NG_BUILD_PARALLEL_TS: '0' };

export interface BuildJob {
  target: { project: string; target: string; configuration?: string };
  overrides: JsonObject;
  isNx: boolean;
}

interface Process {
  worker: WorkerProcess;
  /** The packages that it may have loaded, with their versions then. */
  versions: Map<string, string | undefined>;
}

function canStayWarm(workspace: Workspace): boolean {
  return usesEsbuild(workspace.project) && !workspace.isNx;
}

function versionsIn(workspace: Workspace): Process['versions'] {
  return new Map(
    [...workspace.dependencies.keys()].map((name) => [name, dependencyVersion(workspace, name)]),
  );
}

function isFit({ worker, versions }: Process, workspace: Workspace): boolean {
  const isWornOut = worker.hasEnded || worker.jobs >= (canStayWarm(workspace) ? MAX_BUILDS : 1);
  return (
    !isWornOut &&
    [...versions].every(([name, version]) => dependencyVersion(workspace, name) === version)
  );
}

/** Runs production builds in a process that serves several, since loading the compiler is most of a small one. */
export class Builder {
  private current: Process | undefined;
  private isClosed: boolean = false;
  /** The app may be too large for one heap, so the builder's own threads are used from then on. */
  private hasCrashed: boolean = false;

  /** Takes the options and the variables that every build of it gets. */
  constructor(
    private readonly always: JsonObject = {},
    private readonly env: Record<string, string> = {},
  ) {}

  /** Starts the process ahead of its first build. */
  async warmUp(workspace: Workspace, runner: Runner): Promise<WorkerProcess> {
    if (this.current && !isFit(this.current, workspace)) await this.retire();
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
      overrides: { ...this.always, ...overrides },
      isNx: workspace.isNx,
    };
    const worker = await this.warmUp(workspace, runner);
    const outcome = await worker.ask(job, runner, `The ${configuration ?? 'default'} build`);
    const isFirstCrash = worker.hasEnded && canStayWarm(workspace) && !this.hasCrashed;
    this.hasCrashed ||= isFirstCrash;
    const isFinal = worker.jobs === 1 || FAULT_OF_THE_APP.test(outcome.output);
    if (outcome.ok || (isFinal && !isFirstCrash)) return outcome;
    // What the process remembers of earlier builds must not count against a library.
    await this.retire();
    return this.build(workspace, overrides, runner);
  }

  async retire(): Promise<void> {
    const { worker } = this.current ?? {};
    this.current = undefined;
    await worker?.end();
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.retire();
  }
}
