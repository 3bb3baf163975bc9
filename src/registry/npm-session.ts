import { fork, type ChildProcess } from 'node:child_process';
import { dirname, join } from 'node:path';
import { workerPath } from '../system/own-package.js';
import { isFile, onPath, realPath } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import type { ViewedRelease } from './release.js';

const IDLE_MS = 2000;

/** Asks for a package's releases. With `file`, it asks for the tarball to be saved there. */
export interface NpmRequest {
  name: string;
  range: string;
  file?: string;
}

export interface NpmResponse {
  id: number;
  releases?: ViewedRelease[];
}

/** If `npm` is a version manager's shim, the npm that came with Node is used. */
function npmFolder(): string | undefined {
  const commands = [
    onPath('npm').find(isFile) ?? [],
    join(dirname(process.execPath), 'npm'),
  ].flat();
  const folders = commands.flatMap((command) => [
    dirname(dirname(realPath(command))),
    join(dirname(command), 'node_modules', 'npm'),
  ]);
  return folders.find((folder) => isFile(join(folder, 'node_modules', 'pacote', 'package.json')));
}

/** A long-lived process that saves starting npm for each request. On any failure, the caller falls back to the npm command. */
export class NpmSession {
  private child: ChildProcess | undefined;
  private hasFailed: boolean = false;
  private idle: NodeJS.Timeout | undefined;
  private nextId: number = 0;
  private readonly waiting = new Map<number, (releases?: ViewedRelease[]) => void>();

  constructor(
    private readonly runner: Runner,
    private readonly env: Record<string, string>,
  ) {}

  private start(): ChildProcess | undefined {
    const folder = npmFolder();
    if (!folder) return undefined;
    const settings = {
      cwd: this.runner.settings.cwd,
      env: { ...process.env, ...this.env },
      execArgv: [],
    };
    const child = fork(workerPath('registry/npm-worker.js'), [folder], {
      ...settings,
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const fail = (): void => {
      if (this.child !== child) return;
      this.hasFailed = true;
      for (const resolve of this.waiting.values()) resolve();
    };
    child
      .on('message', ({ id, releases }: NpmResponse) => this.waiting.get(id)?.(releases))
      .on('error', fail)
      .on('exit', fail);
    // The child exits when we do, and must not keep us alive.
    child.unref();
    child.channel?.unref();
    return child;
  }

  private stop(): void {
    this.child?.kill();
    this.child = undefined;
  }

  async send(request: NpmRequest): Promise<ViewedRelease[] | undefined> {
    this.runner.settings.signal?.throwIfAborted();
    const child = this.hasFailed ? undefined : (this.child ??= this.start());
    if (!child) return undefined;
    clearTimeout(this.idle);
    const watchdog = this.runner.watch(
      child.pid,
      false,
      `The registry request for ${request.name}`,
    );
    const id = this.nextId++;
    const releases = await new Promise<ViewedRelease[] | undefined>((resolve) => {
      this.waiting.set(id, resolve);
      child.send({ ...request, id });
    });
    this.waiting.delete(id);
    if (this.waiting.size === 0) this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
    watchdog.release();
    return releases;
  }
}
