import type { PlannedLibrary } from '../../plan/plan.js';
import { messageOf } from '../../system/errors.js';
import { reread } from '../../workspace/workspace.js';
import type { Attempt } from '../attempt.js';
import { LibraryCompileError } from './compile-errors.js';

/** Returns an older release to try, if the library was rolled back because its code does not compile. */
export async function fallBackToOlder(
  { run, library, runner }: Attempt,
  error: unknown,
): Promise<PlannedLibrary | undefined> {
  if (!(error instanceof LibraryCompileError) || run.progress.isInterrupted) return undefined;
  const workspace = await reread(run.workspace);
  // If the lookup fails, the build's error is still the one to report.
  const older = await library.olderRelease?.(workspace).catch((fault: unknown) => {
    runner.log.write(`No older release is tried: ${messageOf(fault)}`);
  });
  if (!older) return undefined;

  const { version } = older.release;
  run.progress.warn(
    `${library.name} ${library.release.version} does not compile with Angular ${workspace.angularVersion}, so ${version} is tried. ${error.message}`,
  );
  return older;
}
