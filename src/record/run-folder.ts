import { existsSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Log } from '../system/log.js';
import { slug } from '../system/text.js';
import { Originals } from './originals.js';

const RUNS_KEPT = 10;

export function stateFolder(gitDirectory: string): string {
  return join(gitDirectory, 'fam-integrate');
}

export function lockFile(gitDirectory: string): string {
  return join(stateFolder(gitDirectory), 'lock');
}

/** Holds a run's logs, screenshots and copies. It is inside .git, so no commit, file watcher or `git clean` touches it. */
export class RunFolder {
  readonly path: string;
  readonly build: string;
  /** For a copy of the repository, in which a commit is built by itself. */
  readonly checkout: string;
  readonly originals: Originals;
  private needsOriginals = false;

  constructor(
    private readonly gitDirectory: string,
    private readonly mask?: (text: string) => string,
    readonly name: string = `${new Date().toISOString().replace(/[:.]/g, '-')}-${process.pid}`,
  ) {
    this.path = join(this.runs, name);
    this.build = join(this.path, 'build');
    this.checkout = join(this.path, 'checkout');
    this.originals = new Originals(join(this.path, 'originals'));
  }

  private get runs(): string {
    return join(stateFolder(this.gitDirectory), 'runs');
  }

  log(name: string): Log {
    return new Log(join(this.path, `${slug(name)}.log`), this.mask);
  }

  screenshot(name: string): string {
    return join(this.path, `${slug(name)}.png`);
  }

  undone(library: string): string {
    return join(this.path, 'undone', slug(library));
  }

  /** After a failed rollback, the originals are the only copies of ignored files. */
  keepOriginals(): void {
    this.needsOriginals = true;
  }

  async dropBuild(): Promise<void> {
    for (const folder of [this.build, this.checkout])
      await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Deletes this run's temporary files, and the old runs that hold no backup. */
  async close(): Promise<void> {
    await this.dropBuild();
    if (!this.needsOriginals) this.originals.discard();
    const old = existsSync(this.runs) ? readdirSync(this.runs).sort().slice(0, -RUNS_KEPT) : [];
    for (const run of old.map((name) => join(this.runs, name))) {
      const mayHoldWork = ['undone', 'originals'].some((name) => existsSync(join(run, name)));
      if (!mayHoldWork) await rm(run, { recursive: true, force: true });
    }
  }
}
