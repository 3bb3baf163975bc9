// Runs one derived use of a library in a page of its own, and reports what the browser shows.
import { setTimeout as sleep } from 'node:timers/promises';
import type { JSHandle, Page } from 'playwright-core';
import type { SharedBrowser } from '../system/browser.js';
import {
  createInspector,
  type Appearance,
  type Inspector,
  type StyleDifference,
  type ThemeRule,
} from './in-page-inspector.js';
import { errorWithoutProviders, requestedFiles } from './in-page.js';
import { probeKey, type Probe } from './playground.js';
import { newProblems, visitSite, type Visit, type VisitRequest } from './visit.js';

const OPEN_MS = 250;
const MISSING_PROVIDER = ['NG0201', 'NullInjectorError'];

export interface ObservationRequest extends Pick<VisitRequest, 'url' | 'backend' | 'signal'> {
  baseline: Visit;
  probe: Probe;
  /** The app's global CSS before the setup, if that has changed it. */
  earlierCss: string | undefined;
  /** Also run the use in an app that has no providers. */
  triesWithoutProviders: boolean;
  /** Only a likely one that the library itself ships is tried on a use that looks styled. */
  stylesheets: { label: string; css: string; isLikely: boolean; isOwn: boolean }[];
}

export interface Observation {
  /** Empty where the use succeeded. */
  problems: string[];
  lacksProvider: boolean;
  /** Paths below the app's base URL. */
  missingFiles: string[];
  loadedFiles: string[];
  /** The remote origins that it tried to reach. */
  blocked: string[];
  appearance?: Appearance;
  styleDifference?: StyleDifference | undefined;
  needsProviders?: boolean;
  /** The labels of the stylesheets whose rules style it further. */
  matchingStylesheets: string[];
  themeRules: ThemeRule[];
}

function namesMissingProvider(text: string): boolean {
  return MISSING_PROVIDER.some((code) => text.includes(code));
}

async function inspect(
  page: Page,
  inspector: JSHandle<Inspector>,
  { probe, earlierCss, triesWithoutProviders, stylesheets }: ObservationRequest,
  seen: Observation,
): Promise<void> {
  const appearance = await inspector.evaluate((own) => own.appearance());
  seen.appearance = appearance;
  if (earlierCss !== undefined)
    seen.styleDifference = await inspector.evaluate(
      (own, css) => own.differenceFrom(css),
      earlierCss,
    );
  if (stylesheets.length > 0) {
    await inspector.evaluate((own) => own.open());
    await sleep(OPEN_MS);
  }
  const { isUnstyled } = await inspector.evaluate((own) => own.appearance());
  for (const { label, css, isLikely, isOwn } of stylesheets) {
    const isWorthTrying = isLikely
      ? isOwn || isUnstyled
      : isUnstyled && seen.matchingStylesheets.length === 0;
    if (!isWorthTrying) continue;
    if (await inspector.evaluate((own, text) => own.keepsStylesheet(text), css))
      seen.matchingStylesheets.push(label);
  }
  seen.themeRules = await inspector.evaluate((own) => own.themeRules());
  if (triesWithoutProviders)
    seen.needsProviders = namesMissingProvider(
      await page.evaluate(errorWithoutProviders, probeKey(probe.proof)),
    );
}

export async function observeUse(
  browser: SharedBrowser,
  request: ObservationRequest,
): Promise<Observation> {
  const { url, backend, signal, baseline, probe } = request;
  const seen: Observation = {
    problems: [],
    lacksProvider: false,
    missingFiles: [],
    loadedFiles: [],
    blocked: [],
    matchingStylesheets: [],
    themeRules: [],
  };
  let inspector: JSHandle<Inspector> | undefined;
  const visit = await visitSite(browser, {
    url,
    backend,
    signal,
    baseline,
    probes: [probe],
    // What the app renders late must not be taken for the library's.
    separatesAppErrors: true,
    beforeProbes: async (page) => void (inspector = await page.evaluateHandle(createInspector)),
    afterProbes: async (page) => {
      for (const { path, status } of await page.evaluate(requestedFiles, url)) {
        if (status === 404) seen.missingFiles.push(path);
        else if (status === 200) seen.loadedFiles.push(path);
      }
      if (inspector) await inspect(page, inspector, request, seen);
    },
  });
  const problems = newProblems(visit, baseline);
  // The app may have asked for a missing file before, too.
  const missingFiles = seen.missingFiles.filter((path) => problems.join().includes(path));
  const lacksProvider = problems.some(namesMissingProvider);
  const blocked = visit.blocked.filter((origin) => !baseline.blocked.includes(origin));
  return { ...seen, problems, missingFiles, lacksProvider, blocked };
}
