import { appendFileSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { editTextFile } from './text-file.js';
import { printable } from './text.js';

/** A file for everything that a run does not print. Without a path it keeps nothing. */
export class Log {
  constructor(
    readonly path?: string,
    private readonly mask: (text: string) => string = (text) => text,
  ) {}

  /** Masks secrets that became known only after they were logged. */
  maskAgain(): void {
    if (this.path !== undefined) editTextFile(this.path, (text) => text && this.mask(text));
  }

  write(text: string): void {
    if (this.path === undefined || text === '') return;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      appendFileSync(this.path, `${this.mask(printable(text))}\n`);
    } catch {
      // A full disk must not stop the rollback that is being logged.
    }
  }
}
