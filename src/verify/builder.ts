import { readdirSync } from 'node:fs';
import { extname } from 'node:path';
import { BackgroundTasks } from '../system/background-tasks.js';
import type { JsonObject } from '../system/json.js';
import { WorkerProcess } from '../system/worker-process.js';
import type { Runner } from '../system/runner.js';
import { NX_ENV } from '../workspace/nx.js';
import { usesEsbuild } from '../workspace/project.js';
import { dependencyVersion, fileText, type Workspace } from '../workspace/workspace.js';

// Each build leaks about 70 MB in the process.
const MAX_BUILDS = 12;
const APP_ERROR =
  /\b(?:TS|NG)\d{3,}|exceeded maximum budget|Inlining of fonts|Could not resolve "|\[plugin angular-sass\]/;
// Runs the compiler in the worker itself, where it stays loaded and optimized.
const WARM_ENV = { NG_BUILD_PARALLEL_TS: '0' };
// A larger young generation saves about a tenth of the compiler's time.
const WARM_FLAGS = ['--min-semi-space-size=64', '--max-semi-space-size=64'];
const SCRIPT_EXTENSIONS = ['.js', '.cjs', '.mjs', '.ts'];

export interface BuildJob {
  target: { project: string; target: string; configuration?: string };
  overrides: JsonObject;
  isNx: boolean;
}

/** Parses the declaration files that the next build will need. */
export interface PreloadJob {
  preload: string;
}

interface BuildProcess {
  worker: WorkerProcess;
  /** The packages that it may have loaded, with their versions then. */
  versions: Map<string, string | undefined>;
  /** The config files that it may have loaded, with their text then. */
  configs: Map<string, string | undefined>;
}

export function canStayWarm(workspace: Workspace): boolean {
  return usesEsbuild(workspace.project) && !workspace.isNx;
}

function versionsIn(workspace: Workspace): BuildProcess['versions'] {
  return new Map(
    [...workspace.dependencies.keys()].map((name) => [name, dependencyVersion(workspace, name)]),
  );
}

function configsIn(workspace: Workspace): BuildProcess['configs'] {
  const scripts = readdirSync(workspace.root, { withFileTypes: true })
    .filter((entry) => entry.isFile() && SCRIPT_EXTENSIONS.includes(extname(entry.name)))
    .map(({ name }) => name);
  const files = [...scripts, '.browserslistrc', 'browserslist'];
  return new Map(files.map((file) => [file, fileText(workspace, file)]));
}

function isReusable({ worker, versions, configs }: BuildProcess, workspace: Workspace): boolean {
  const isUsedUp = worker.hasEnded || worker.jobs >= (canStayWarm(workspace) ? MAX_BUILDS : 1);
  return (
    !isUsedUp &&
    [...versions].every(([name, version]) => dependencyVersion(workspace, name) === version) &&
    [...configs].every(([file, text]) => fileText(workspace, file) === text)
  );
}

/**
 * Runs production builds in a reused process, because loading the compiler takes most of a small
 * build's time.
 */
export class Builder {
  /** Builds that are started before anybody waits for them. */
  readonly background: BackgroundTasks = new BackgroundTasks();
  private lastBuild: Promise<unknown> = Promise.resolve();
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
    if (this.current && !isReusable(this.current, workspace)) await this.endWorker();
    if (this.isClosed) throw new Error('The run has ended.');
    const isWarm = canStayWarm(workspace) && !this.hasCrashed;
    const env = { ...this.env, ...(isWarm ? WARM_ENV : workspace.isNx ? NX_ENV : {}) };
    const worker =
      this.current?.worker ??
      new WorkerProcess(runner, 'verify/build-worker.js', env, isWarm ? WARM_FLAGS : []);
    this.current = { worker, versions: versionsIn(workspace), configs: configsIn(workspace) };
    return worker;
  }

  /** Does a part of the first build's work in the background, for a run that needs no build yet. */
  preload(workspace: Workspace, runner: Runner): void {
    const { tsConfig } = workspace.project.options;
    if (!canStayWarm(workspace) || tsConfig === undefined) return;
    const job: PreloadJob = { preload: tsConfig };
    this.lastBuild = this.lastBuild
      .then(async () => (await this.warmUp(workspace, runner)).run(job, runner, 'The compiler'))
      .catch(() => undefined);
  }

  /** Waits for its turn, because the process runs one build at a time. */
  build(
    workspace: Workspace,
    overrides: JsonObject,
    runner: Runner,
  ): Promise<{ ok: boolean; output: string }> {
    const build = this.lastBuild.then(() => this.buildNow(workspace, overrides, runner));
    this.lastBuild = build.catch(() => undefined);
    return build;
  }

  private async buildNow(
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
    await this.endWorker();
    return this.buildNow(workspace, overrides, runner);
  }

  /** Also discards the background builds. The next build starts a new process. */
  async stopWorker(): Promise<void> {
    await this.background.abort();
    await this.endWorker();
  }

  private async endWorker(): Promise<void> {
    const { worker } = this.current ?? {};
    this.current = undefined;
    await worker?.end();
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.stopWorker();
  }
}
