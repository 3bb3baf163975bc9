import { IntegrateError } from '../../system/errors.js';
import { printable } from '../../system/text.js';

export class BuildFailure extends IntegrateError {
  constructor(
    readonly excerpt: string,
    hint: string,
  ) {
    super('build-failed', `The production build failed:\n${excerpt}`, hint);
  }
}

/** A build that failed in the library's own files, so another release of it may pass. */
export class LibraryCompileError extends BuildFailure {}

// How esbuild and webpack begin a diagnostic.
const DIAGNOSTIC = /^(?=.{0,4}\[(?:ERROR|WARNING)\]|(?:\S+ - )?(?:Error|Warning):)/m;
const IS_ERROR = /^(?:.{0,4}\[ERROR\]|(?:\S+ - )?Error:)/;

/** Whether the build's output has an error in a file of one of these packages. Warnings do not count. */
export function failsInside(output: string, packages: readonly string[]): boolean {
  return printable(output)
    .replaceAll('\\', '/')
    .split(DIAGNOSTIC)
    .filter((diagnostic) => IS_ERROR.test(diagnostic))
    .some((error) => packages.some((name) => error.includes(`node_modules/${name}/`)));
}
