import type { AppComparison } from '../../compare/comparison.js';
import { shadowedConfigs } from '../../compare/config-files.js';
import { describeHarms } from '../../compare/harms.js';
import type { Finding } from '../../compare/compare-snapshots.js';
import { relativePath } from '../../system/paths.js';
import { listed } from '../../system/text.js';
import { serverEntry } from '../../verify/server.js';
import { packageFiles } from '../../workspace/package-manager.js';
import { fileText } from '../../workspace/workspace.js';
import type { Change } from '../../run/change.js';
import type { Build, ChangeBuild } from '../../run/app-state.js';
import { comparePagesOf, type PagesOutcome } from './pages.js';
import { providerHarms } from './providers.js';
import { checkTargets, unrunTargets } from './targets.js';
import { settleHarms } from './verdict.js';

/** In a removal, content that the library itself put on a page is expected to disappear. */
export function isLibrarysOwn({ workspace, transaction }: Change): (finding: Finding) => boolean {
  const texts = transaction
    .touched()
    .map((file) => [transaction.textBefore(file) ?? '', fileText(workspace, file) ?? ''] as const);
  const wasRemoved = (words: string): boolean =>
    words !== '' && texts.some(([was, now]) => was.includes(words) && !now.includes(words));
  return (finding) =>
    (finding.kind === 'gone' || finding.kind === 'text-changed') &&
    (!finding.before.isInApp || wasRemoved(finding.before.text));
}

async function comparisonOf(
  change: Change,
  build: Build,
  outcome: PagesOutcome | undefined,
): Promise<AppComparison> {
  const { run, baseline, result, workspace, transaction } = change;
  const touched = transaction
    .touched()
    .filter((file) => !packageFiles(workspace.packageManager).includes(file));
  const created = touched.filter(
    (file) => transaction.textBefore(file) === undefined && fileText(workspace, file) !== undefined,
  );
  // A shadowed config is not harm if a manual action already tells the user about it.
  const shadowed = (run.command === 'add' ? shadowedConfigs(workspace, created) : [])
    .filter(({ file }) => !result.manualActions.some(({ what }) => what.includes(file)))
    .map(({ where, what, cause }) => ({ where, what, cause }));
  const targets = unrunTargets(baseline.targets);
  if (!outcome || !baseline.reader) return { pages: [], notOpened: [], targets, harms: shadowed };

  const shown = (path: string): string => relativePath(workspace.root, path);
  const wording = {
    causes: outcome.diagnosis?.causes ?? new Map<string, never>(),
    otherwise:
      touched.length > 0 ? `The changes to ${listed(touched, 4)}` : 'The changes to the packages',
    mayQuote: baseline.backend.privateText.isEmpty && !serverEntry(build.outputPath),
  };
  return {
    pages: outcome.pages.map(({ before, after, verdict }) => ({
      route: before.route,
      verdict,
      before: shown(before.screenshot),
      after: shown(after.screenshot),
    })),
    notOpened: outcome.next.notOpened,
    targets,
    harms: [
      ...describeHarms(outcome.pages, wording),
      ...(await providerHarms(change, baseline.reader, outcome.lostProviders)),
      ...shadowed,
    ],
  };
}

/** Returns the pages that a second build of the same change harms, and the first did not. */
export async function newlyHarmedPages(change: Change, build: Build): Promise<string[]> {
  const { run, result } = change;
  const isIntended = run.command === 'remove' ? isLibrarysOwn(change) : undefined;
  const known = result.app?.pages.filter(({ verdict }) => verdict === 'harmed') ?? [];
  const { pages = [] } = (await comparePagesOf(change, build, { isIntended })) ?? {};
  return pages
    .filter(
      ({ verdict, before }) =>
        verdict === 'harmed' && !known.some(({ route }) => route === before.route),
    )
    .map(({ before }) => before.label);
}

/** Puts the comparison into the result, runs the targets, and throws for harm that nobody accepts. */
export async function judgeChange(
  change: Change,
  build: ChangeBuild,
  outcome: PagesOutcome | undefined,
  isAccepted: boolean = false,
): Promise<void> {
  const { run, baseline, defersTargets, result, runner } = change;
  const app = (result.app = await comparisonOf(change, build, outcome));
  await settleHarms(change, app.harms, isAccepted);
  if (defersTargets || !baseline.targets.some(({ outcome: before }) => before === 'passed')) return;

  const { targets, harms } = await run.progress.stage(
    'targets',
    () => checkTargets(run, baseline.targets, { runner, retriesTests: true, ahead: build.ahead }),
    result,
  );
  result.app = { ...app, targets, harms: [...app.harms, ...harms] };
  await settleHarms(change, harms, isAccepted);
}
