import { createHash } from 'node:crypto';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Secrets } from '../secrets/secrets.js';
import { removePath } from '../system/files.js';
import { relativePath } from '../system/paths.js';
import { editTextFile, readText } from '../system/text-file.js';
import { oneLine, shorten } from '../system/text.js';
import { MEMORY_FILE } from '../workspace/records.js';
import { parseEntries, withEntries, type MemoryEntry, type Lesson } from './entry.js';
import type { LibraryIdentity } from './recall.js';

export interface NewEntry extends Pick<MemoryEntry, 'problem' | 'cause' | 'fix'> {
  lesson: Lesson;
}

/** The team's memory file, plus new entries that wait outside the working tree for the next commit. */
export class TeamMemory {
  private readonly waitingFile: string | undefined;

  constructor(
    private readonly root: string,
    gitDirectory: string | undefined,
    private readonly secrets: Secrets,
  ) {
    // A repository may hold several workspaces.
    const place = gitDirectory && relativePath(gitDirectory, root);
    const name = `${createHash('sha256')
      .update(place ?? '')
      .digest('hex')
      .slice(0, 8)}.md`;
    this.waitingFile = gitDirectory && join(gitDirectory, 'fam-integrate', 'memory', name);
  }

  waiting(): MemoryEntry[] {
    return parseEntries(this.waitingFile && readText(this.waitingFile));
  }

  entries(): MemoryEntry[] {
    return [...parseEntries(readText(join(this.root, MEMORY_FILE))), ...this.waiting()];
  }

  /** Removes secrets, local paths and host names, so that the text can be committed. */
  private sanitize(text: string): string {
    const places = [this.root, tmpdir(), homedir()].filter((path) => path.length > 1);
    const general = places
      .reduce((edited, path) => edited.replaceAll(path, '…'), this.secrets.mask(text))
      .replace(/\S*fam-integrate[\\/]runs\S*/g, 'in the run folder')
      .replace(/(?<=\w:\/\/)[^\s/]+/g, '…');
    return shorten(oneLine(general), 500);
  }

  note(
    { name, version, angularMajor }: LibraryIdentity,
    { lesson, problem, cause, fix }: NewEntry,
  ): void {
    const entry: MemoryEntry = {
      library: name,
      version,
      angular: String(angularMajor),
      problem: this.sanitize(problem),
      cause: this.sanitize(cause),
      fix: this.sanitize(fix),
      date: new Date().toISOString().slice(0, 10),
      lesson,
    };
    try {
      if (this.waitingFile) editTextFile(this.waitingFile, (text) => withEntries(text, [entry]));
    } catch {
      // A full disk must not stop the rollback that is being recorded.
    }
  }

  /** Call this once the waiting entries are in the team's file. */
  clearWaiting(): void {
    if (this.waitingFile) removePath(this.waitingFile);
  }
}
