import type { AppComparison, TargetResult, UnopenedPage } from '../compare/comparison.js';
import { listed } from '../system/text.js';
import { counted } from './figures.js';

const VERDICTS = { same: 'the same', restyled: 'restyled', harmed: 'harmed' } as const;

function pagesSummary({ pages, notOpened }: AppComparison): string[] {
  const counts = Object.entries(VERDICTS).flatMap(([verdict, words]) => {
    const count = pages.filter((page) => page.verdict === verdict).length;
    return count === 0 ? [] : pages.length === 1 ? words : `${count} ${words}`;
  });
  const unopened = notOpened.length > 0 ? ` (${notOpened.length} not opened)` : '';
  return pages.length > 0
    ? [`${counted(pages.length, 'page')}: ${counts.join(', ')}${unopened}`]
    : [];
}

function targetsSummary(targets: readonly TargetResult[]): string[] {
  const passed = targets.filter(({ outcome }) => outcome === 'passed');
  const builds = passed.filter(({ name }) => name.startsWith('build:'));
  const checks = passed
    .filter((target) => !builds.includes(target))
    .map(({ name, tests }) => {
      if (name !== 'test') return `${name} passes`;
      return tests === undefined ? 'tests pass' : counted(tests, 'test passes', 'tests pass');
    });
  return [
    ...checks,
    ...(builds.length > 0
      ? [counted(builds.length, 'other build passes', 'other builds pass')]
      : []),
    ...targets.filter(({ outcome }) => outcome === 'failed').map(({ name }) => `${name} fails`),
  ];
}

/** As in "14 pages: 12 the same, 2 restyled · 38 tests pass". */
export function appSummary(app: AppComparison): string {
  return [...pagesSummary(app), ...targetsSummary(app.targets)].join(' · ');
}

/** One line for each reason why pages were not opened. */
export function unopenedSummary(pages: readonly UnopenedPage[], maxRoutes: number = 3): string[] {
  return [...new Set(pages.map(({ reason }) => reason))].map((reason) => {
    const routes = pages.filter((page) => page.reason === reason).map(({ route }) => route);
    return `${listed(routes, maxRoutes)}: ${reason}`;
  });
}
