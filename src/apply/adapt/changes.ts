import type { Transaction } from '../../record/transaction.js';
import { managerFiles } from '../../workspace/package-manager.js';
import { isAmong, TEAM_FOLDER } from '../../workspace/records.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';

/** What some steps have done to the app's files, and the means to go on from there. */
export class FileChanges {
  private readonly earlier: Map<string, string | undefined>;

  /** Counts the changes from this moment on. */
  constructor(
    private readonly workspace: Workspace,
    readonly transaction: Transaction,
  ) {
    this.earlier = new Map(this.touched().map((file) => [file, this.now(file)]));
  }

  private touched(): string[] {
    const others = [TEAM_FOLDER, ...managerFiles(this.workspace.packageManager)];
    return this.transaction.touched().filter((file) => !isAmong(file, others));
  }

  readonly now = (file: string): string | undefined => fileText(this.workspace, file);

  /** The text that a changed file had. */
  was(file: string): string | undefined {
    return this.earlier.has(file) ? this.earlier.get(file) : this.transaction.textBefore(file);
  }

  /** The files that were made or edited. */
  files(): string[] {
    return this.touched().filter((file) => {
      const text = this.now(file);
      return text !== undefined && text !== this.was(file);
    });
  }

  async write(file: string, text: string): Promise<void> {
    if (text !== this.now(file)) await this.transaction.edit(file, () => text);
  }

  /** Edits each changed file that the filter takes. */
  async rewrite(
    takes: (file: string) => boolean,
    edit: (file: string, text: string, was: string | undefined) => string,
  ): Promise<void> {
    for (const file of this.files().filter(takes))
      await this.write(file, edit(file, this.now(file) as string, this.was(file)));
  }
}
