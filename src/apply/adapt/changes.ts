import type { Transaction } from '../../record/transaction.js';
import { managerFiles } from '../../workspace/package-manager.js';
import { isAmong, TEAM_FOLDER } from '../../workspace/records.js';
import { fileText, type Workspace } from '../../workspace/workspace.js';

/** Tracks which of the app's files a group of steps changed, so that they can be edited further. */
export class FileChanges {
  private readonly initialTexts: Map<string, string | undefined>;

  /** Only changes made after construction count. */
  constructor(
    private readonly workspace: Workspace,
    readonly transaction: Transaction,
  ) {
    this.initialTexts = new Map(this.touched().map((file) => [file, this.currentText(file)]));
  }

  private touched(): string[] {
    const others = [TEAM_FOLDER, ...managerFiles(this.workspace.packageManager)];
    return this.transaction.touched().filter((file) => !isAmong(file, others));
  }

  readonly currentText = (file: string): string | undefined => fileText(this.workspace, file);

  /** The file's text before these changes. */
  previousText(file: string): string | undefined {
    return this.initialTexts.has(file)
      ? this.initialTexts.get(file)
      : this.transaction.textBefore(file);
  }

  /** The files that were created or edited. */
  files(): string[] {
    return this.touched().filter((file) => {
      const text = this.currentText(file);
      return text !== undefined && text !== this.previousText(file);
    });
  }

  async write(file: string, text: string): Promise<void> {
    if (text !== this.currentText(file)) await this.transaction.edit(file, () => text);
  }

  /** Edits each changed file that passes the filter. */
  async rewrite(
    filter: (file: string) => boolean,
    edit: (file: string, text: string, previousText: string | undefined) => string,
  ): Promise<void> {
    for (const file of this.files().filter(filter))
      await this.write(file, edit(file, this.currentText(file) as string, this.previousText(file)));
  }
}
