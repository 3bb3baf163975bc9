import { fork, type ChildProcess } from 'node:child_process';
import { dirname, join } from 'node:path';
import { workerPath } from '../system/own-package.js';
import { isFile, onPath, realPath } from '../system/paths.js';
import type { Runner } from '../system/runner.js';
import type { ViewedRelease } from './release.js';

const IDLE_MS = 2000;

/** For a package's releases, or with `file` for its tarball. */
export interface Question {
  name: string;
  range: string;
  file?: string;
}

export interface Reply {
  id: number;
  releases?: ViewedRelease[];
}

/** Where `npm` is a version manager's shim, the one that came with Node serves. */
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

/** A shortcut only: whatever it cannot answer, for whatever reason, is left to the npm command. */
export class NpmSession {
  private child: ChildProcess | undefined;
  private hasFailed: boolean = false;
  private idle: NodeJS.Timeout | undefined;
  private asked: number = 0;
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
      .on('message', ({ id, releases }: Reply) => this.waiting.get(id)?.(releases))
      .on('error', fail)
      .on('exit', fail);
    // It ends with us, and never keeps us from ending.
    child.unref();
    child.channel?.unref();
    return child;
  }

  private stop(): void {
    this.child?.kill();
    this.child = undefined;
  }

  async ask(question: Question): Promise<ViewedRelease[] | undefined> {
    this.runner.settings.signal?.throwIfAborted();
    const child = this.hasFailed ? undefined : (this.child ??= this.start());
    if (!child) return undefined;
    clearTimeout(this.idle);
    const watchdog = this.runner.watch(child.pid, false, `The question for ${question.name}`);
    const id = this.asked++;
    const releases = await new Promise<ViewedRelease[] | undefined>((resolve) => {
      this.waiting.set(id, resolve);
      child.send({ ...question, id });
    });
    this.waiting.delete(id);
    if (this.waiting.size === 0) this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
    watchdog.release();
    return releases;
  }
}
