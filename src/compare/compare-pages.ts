import type { PageVerdict } from './comparison.js';
import type { AppPages, KnownPage } from './find-pages.js';
import { readProviders, type LostProvider, type ProviderSnapshot } from './in-page/providers.js';
import { instabilityOf, compareSnapshots, type Finding } from './compare-snapshots.js';
import type { PageReader } from './page-reader.js';
import { appUrlOf, type AppUrl } from './routes.js';

// A CSS reset harms most pages in the same way. Once this many are confirmed, checking the rest
// again would not change the result.
const ENOUGH_CONFIRMED = 3;

export interface PageChange {
  before: KnownPage;
  after: KnownPage;
  verdict: PageVerdict;
  findings: Finding[];
  movement: number;
}

export interface PagesChange {
  pages: PageChange[];
  /** The app's providers that were in use before and are now overridden. */
  lostProviders: LostProvider[];
  /** The baseline for the next library. */
  next: AppPages;
}

export interface PageComparison {
  reader: PageReader;
  known: AppPages;
  /** Serves the build that `known` was taken from. It is called only when needed. */
  urlBefore: () => Promise<string>;
  url: string;
  screenshotOf: (route: string) => string;
  /** Findings that the change is meant to cause. */
  isIntended?: (finding: Finding) => boolean;
}

function changeOf(before: KnownPage, after: KnownPage, { isIntended }: PageComparison): PageChange {
  const compared = compareSnapshots(before.snapshot, after.snapshot, before.unstable);
  const findings = compared.findings.filter((finding) => !isIntended?.(finding));
  const isSame = compared.movement === 0 && compared.findings.length === 0;
  const verdict = findings.length > 0 ? 'harmed' : isSame ? 'same' : 'restyled';
  return {
    before,
    after: { ...after, unstable: before.unstable },
    verdict,
    findings,
    movement: compared.movement,
  };
}

/**
 * A finding is confirmed if a second snapshot shows it too, and two snapshots of the old build do
 * not.
 */
async function confirm(
  change: PageChange,
  app: AppUrl,
  comparison: PageComparison,
): Promise<PageChange> {
  const { before, after } = change;
  const { reader } = comparison;
  const { route } = before;
  if (!before.unstable) {
    const old = appUrlOf(await comparison.urlBefore(), comparison.known.prefix);
    const snapshots = await Promise.all(
      [1, 2].map((variation) => reader.read({ app: old, route, variation })),
    );
    before.unstable = new Set(
      snapshots.flatMap((snapshot) => instabilityOf(before.snapshot, snapshot)),
    );
  }
  const first = changeOf(before, after, comparison);
  if (first.findings.length === 0) return first;
  const snapshot = await reader.read({
    app,
    route,
    waitsLonger: true,
    screenshot: after.screenshot,
  });
  const second = changeOf(before, { ...after, snapshot }, comparison);
  const keys = new Set(first.findings.map(({ key }) => key));
  // If the two snapshots show different problems, the page is still harmed.
  const again = second.findings.filter(({ key }) => keys.has(key));
  return again.length > 0 ? { ...second, findings: again } : second;
}

function newlyOverridden(before: ProviderSnapshot, after: ProviderSnapshot): LostProvider[] {
  const lostBefore = before.lost.map(({ shape }) => shape);
  return after.lost.filter(({ shape }) => {
    const known = lostBefore.indexOf(shape);
    if (known >= 0) lostBefore.splice(known, 1);
    return known < 0 && before.inUse.includes(shape);
  });
}

/** Opens the known pages in a new build, and compares each with its earlier snapshot. */
export async function comparePages(comparison: PageComparison): Promise<PagesChange> {
  const { reader, known, url, screenshotOf } = comparison;
  const app = appUrlOf(url, known.prefix);
  let { providers } = known;
  const pages = await Promise.all(
    known.pages.map(async (before, at) => {
      const screenshot = screenshotOf(before.route);
      const snapshot = await reader.read({
        app,
        route: before.route,
        screenshot,
        inspect:
          at > 0
            ? undefined
            : async ({ page }) => void (providers = await page.evaluate(readProviders)),
      });
      return changeOf(before, { ...before, snapshot, screenshot }, comparison);
    }),
  );

  const confirmAll = (positions: number[]): Promise<unknown> =>
    Promise.all(
      positions.map(
        async (at) => (pages[at] = await confirm(pages[at] as PageChange, app, comparison)),
      ),
    );
  const suspects = [...pages.keys()].filter((at) => pages[at]?.verdict === 'harmed');
  // Random data and the clock can change content, but cannot unstyle a heading or a link.
  const [certain, doubtful] = [true, false].map((wanted) =>
    suspects.filter((at) => pages[at]?.findings.some(({ kind }) => kind === 'plain') === wanted),
  ) as [number[], number[]];
  await confirmAll([...certain.slice(0, ENOUGH_CONFIRMED), ...doubtful]);
  const rest = certain.slice(ENOUGH_CONFIRMED);
  if (certain.slice(0, ENOUGH_CONFIRMED).some((at) => pages[at]?.verdict !== 'harmed'))
    await confirmAll(rest.splice(0));
  for (const change of rest.map((at) => pages[at] as PageChange))
    change.findings = change.findings.filter(({ kind }) => kind !== 'text-changed');
  return {
    pages,
    lostProviders: newlyOverridden(known.providers, providers),
    next: { ...known, providers, pages: pages.map(({ after }) => after) },
  };
}
