import { createHash } from 'node:crypto';
import type { AppComparison, Harm } from '../../compare/comparison.js';
import type { AppPages } from '../../compare/find-pages.js';
import { relativePath } from '../../system/paths.js';
import { errorSignature } from '../../verify/page-watch.js';
import type { Integration } from '../../workspace/manifest-schema.js';
import type { Run } from '../../run/run.js';

const MAX_WARNINGS = 5;

function fingerprint(error: string): string {
  return createHash('sha256').update(errorSignature(error)).digest('hex').slice(0, 8);
}

/** For the manifest, so that `verify` can tell an error that the app has always had from a new one. */
export function thrownErrorIds({ pages }: AppPages): string[] {
  return [...new Set(pages.flatMap(({ snapshot }) => snapshot.thrown.map(fingerprint)))].sort();
}

/** What `verify` finds on the pages. With no earlier build to compare, only a newly thrown error is harm. */
export function checkPageErrors(
  { workspace, progress }: Run,
  { pages, notOpened }: AppPages,
  records: readonly Integration[],
): AppComparison {
  const isRecorded = records.some(({ pageErrors }) => pageErrors !== undefined);
  const known = new Set(records.flatMap(({ pageErrors = [] }) => pageErrors));
  const harms: Harm[] = [];
  const remarks: string[] = [];
  const compared = pages.map(({ route, label, snapshot, screenshot }, at) => {
    // A working page may throw too if its back end is missing.
    const isJudged = isRecorded && !snapshot.hasFailedRequest;
    const thrown = isJudged
      ? snapshot.thrown.find((error) => !known.has(fingerprint(error)))
      : undefined;
    const [logged] = snapshot.errors;
    if (thrown !== undefined)
      harms.push({
        where: label,
        what: 'It throws an error that it did not when the libraries were added.',
        cause: thrown,
      });
    else if (logged !== undefined && at > 0) remarks.push(`${label}: ${logged}`);
    const verdict = thrown === undefined ? ('same' as const) : ('harmed' as const);
    return { route, verdict, after: relativePath(workspace.root, screenshot) };
  });
  if (remarks.length > 0)
    progress.warn(
      [`Pages report errors, which fail no proof:`, ...remarks.slice(0, MAX_WARNINGS)].join('\n'),
    );
  return { pages: compared, notOpened, targets: [], harms };
}
