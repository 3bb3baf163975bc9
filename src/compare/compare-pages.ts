import type { PageVerdict } from './comparison.js';
import type { AppPages, KnownPage } from './find-pages.js';
import { readProviders, type LostProvider, type ProviderSnapshot } from './in-page/providers.js';
import { instabilityOf, judge, type Finding } from './judge.js';
import type { PageReader } from './page-reader.js';
import { addressOf, type AppAddress } from './routes.js';

// A reset harms most pages alike. Once this many are confirmed, a second look at the rest would change nothing.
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
  /** The app's providers that were in use before, and are overridden now. */
  lostProviders: LostProvider[];
  /** The baseline for the next library. */
  next: AppPages;
}

export interface PageComparison {
  reader: PageReader;
  known: AppPages;
  /** Serves the build that `known` was taken from, when it is first needed. */
  urlBefore: () => Promise<string>;
  url: string;
  screenshotOf: (route: string) => string;
  /** Findings that the change is meant to cause. */
  isIntended?: (finding: Finding) => boolean;
}

function changeOf(before: KnownPage, after: KnownPage, { isIntended }: PageComparison): PageChange {
  const judged = judge(before.snapshot, after.snapshot, before.unstable);
  const findings = judged.findings.filter((finding) => !isIntended?.(finding));
  const isSame = judged.movement === 0 && judged.findings.length === 0;
  const verdict = findings.length > 0 ? 'harmed' : isSame ? 'same' : 'restyled';
  return {
    before,
    after: { ...after, unstable: before.unstable },
    verdict,
    findings,
    movement: judged.movement,
  };
}

/** Harm stands where a second look shows it too, and the old build does not show it against itself. */
async function confirm(
  change: PageChange,
  app: AppAddress,
  comparison: PageComparison,
): Promise<PageChange> {
  const { before, after } = change;
  const { reader } = comparison;
  const { route } = before;
  if (!before.unstable) {
    const old = addressOf(await comparison.urlBefore(), comparison.known.prefix);
    const looks = await Promise.all(
      [1, 2].map((variation) => reader.read({ app: old, route, variation })),
    );
    before.unstable = new Set(looks.flatMap((look) => instabilityOf(before.snapshot, look)));
  }
  const first = changeOf(before, after, comparison);
  if (first.findings.length === 0) return first;
  const snapshot = await reader.read({ app, route, isPatient: true, screenshot: after.screenshot });
  const second = changeOf(before, { ...after, snapshot }, comparison);
  const keys = new Set(first.findings.map(({ key }) => key));
  // Another fault on each look is still a fault on each look.
  const again = second.findings.filter(({ key }) => keys.has(key));
  return again.length > 0 ? { ...second, findings: again } : second;
}

function newlyLost(before: ProviderSnapshot, after: ProviderSnapshot): LostProvider[] {
  const lostBefore = before.lost.map(({ shape }) => shape);
  return after.lost.filter(({ shape }) => {
    const known = lostBefore.indexOf(shape);
    if (known >= 0) lostBefore.splice(known, 1);
    return known < 0 && before.inUse.includes(shape);
  });
}

/** Opens the known pages in a new build, and judges each. */
export async function comparePages(comparison: PageComparison): Promise<PagesChange> {
  const { reader, known, url, screenshotOf } = comparison;
  const app = addressOf(url, known.prefix);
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
  // Chance and the clock change content. They do not take the look from a heading or a link.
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
    lostProviders: newlyLost(known.providers, providers),
    next: { ...known, providers, pages: pages.map(({ after }) => after) },
  };
}
