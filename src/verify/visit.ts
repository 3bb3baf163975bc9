import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { Backend } from '../backend/backend.js';
import { stateAt } from '../backend/storage-state.js';
import { isForBrowser, probeKey, type Probe } from './playground.js';
import type { SharedBrowser } from '../system/browser.js';
import { IntegrateError, messageOf } from '../system/errors.js';
import { hasStarted, measure, mountProbe, showsSomething, type Measurement } from './in-page.js';
import { newErrors, PageWatch } from './page-watch.js';
import { ProbeNetwork } from './probe-network.js';

const START_MS = 15_000;
const SETTLE_MS = 3000;
// An error that comes this long after the last request still counts.
const QUIET_MS = 300;
// Before the probes it is enough that the app has stopped loading, since the long wait follows them.
const LOADED_MS = 40;
const VISIT_MS = 90_000;

export interface ProbeOutcome {
  library: string;
  /** The expectations that passed, in words. */
  held: string[];
  failed: string[];
  /** The proof's example was rendered too. */
  showsExample?: boolean;
}

/** What the browser saw of one build. */
export interface Visit {
  started: boolean;
  showsSomething: boolean;
  errors: string[];
  /** How many of the errors came before the first probe, and so are the app's own. */
  appErrors?: number;
  blocked: string[];
  /** What prerendering and the built server logged. */
  serverErrors?: string[];
  probes: ProbeOutcome[];
}

export interface VisitRequest {
  url: string;
  probes: readonly Probe[];
  /** The app before any change. Problems that it already had are not waited for or reported. */
  baseline?: Visit;
  screenshot?: string;
  /** Default: none, so that every request for another origin is blocked. */
  backend?: Backend;
  /** Waits for the app's own late errors before the first probe, so that `appErrors` has them. */
  separatesAppErrors?: boolean;
  signal?: AbortSignal;
  beforeProbes?: (page: Page) => Promise<void>;
  /** Errors that it causes are not reported. */
  afterProbes?: (page: Page) => Promise<void>;
}

async function eventually(
  check: () => boolean | Promise<boolean>,
  limit: number,
): Promise<boolean> {
  const end = Date.now() + limit;
  while (!(await check())) {
    if (Date.now() > end) return false;
    await sleep(15);
  }
  return true;
}

function settle(watch: PageWatch, quietMs: number): Promise<boolean> {
  const now = Date.now();
  return eventually(() => watch.isQuietSince(now, quietMs), SETTLE_MS);
}

async function runProbe(page: Page, { library, proof }: Probe): Promise<ProbeOutcome> {
  const outcome: ProbeOutcome = { library, held: [], failed: [] };
  try {
    const host = await page.evaluateHandle(mountProbe, [probeKey(proof), library] as const);
    if (proof.example)
      outcome.showsExample = await host.evaluate((element) => element.hasAttribute('data-example'));
    let measured: Measurement[] = [];
    await eventually(async () => {
      measured = await Promise.all(proof.expect.map((claim) => host.evaluate(measure, claim)));
      return measured.every(({ holds }) => holds);
    }, SETTLE_MS);
    proof.expect.forEach(({ says, otherwise }, at) => {
      const { holds, value } = measured[at] as Measurement;
      if (holds) outcome.held.push(says.replace('{value}', () => value));
      else
        outcome.failed.push(
          `expected "${says.replace('{value} ', '')}", but ${value}${otherwise ? `. ${otherwise}` : ''}`,
        );
    });
  } catch (error) {
    const cause = messageOf(error)
      .split('\n')[0]
      ?.replace(/^\w+\.evaluate\w*: /, '');
    outcome.failed.push(`using it threw ${cause}`);
  }
  return outcome;
}

async function runVisit(
  page: Page,
  request: VisitRequest,
  withServiceWorkers: boolean,
): Promise<Visit> {
  const {
    url,
    probes,
    baseline,
    screenshot,
    backend = new Backend(),
    separatesAppErrors,
  } = request;
  const { origin } = new URL(url);
  const network = new ProbeNetwork(origin, backend);
  await network.attach(page.context());
  const watch = new PageWatch(page, origin, (text) => backend.privateText.mask(text));
  // Evaluation fails while a page is navigating. That counts as false, and is tried again.
  const ask = (question: () => boolean) => (): Promise<boolean> =>
    page.evaluate(question).catch((error: unknown) => {
      if (page.isClosed()) throw error;
      return false;
    });
  const hasFailed = (): boolean =>
    baseline !== undefined && newErrors(watch.errors, baseline.errors).length > 0;

  await page.goto(url, { waitUntil: 'commit' });
  await eventually(async () => (await ask(hasStarted)()) || hasFailed(), START_MS);
  const ownProbes = probes
    .filter(isForBrowser)
    .filter(({ proof }) => proof.needsServiceWorker === withServiceWorkers);
  await settle(watch, separatesAppErrors || ownProbes.length === 0 ? QUIET_MS : LOADED_MS);
  const started = await ask(hasStarted)();
  const waitMs = started && (baseline?.showsSomething ?? true) ? SETTLE_MS : 0;
  const shows = await eventually(ask(showsSomething), waitMs);

  const appErrors = watch.errors.length;
  const outcomes: ProbeOutcome[] = [];
  if (started) await request.beforeProbes?.(page);
  for (const probe of started ? ownProbes : []) {
    network.isProbing = true;
    network.mocks = [...probe.proof.mocks, ...network.mocks];
    outcomes.push(await runProbe(page, probe));
  }
  const picture = {
    path: screenshot,
    animations: 'disabled',
    fullPage: outcomes.length > 3,
    timeout: START_MS,
  } as const;
  await Promise.all([
    outcomes.length > 0 && settle(watch, QUIET_MS),
    !withServiceWorkers && screenshot !== undefined && page.screenshot(picture),
  ]);
  const visit = {
    started,
    showsSomething: shows,
    errors: [...watch.errors],
    appErrors,
    blocked: [...network.blocked],
    probes: outcomes,
  };
  await request.afterProbes?.(page);
  return visit;
}

/** Undefined where the usual profile will do. */
function profileFor(
  { url, backend }: VisitRequest,
  withServiceWorkers: boolean,
): BrowserContextOptions | undefined {
  const user = backend?.settings.user;
  if (!user && !withServiceWorkers) return undefined;
  return {
    storageState: user && stateAt(new URL(url).origin, user),
    serviceWorkers: withServiceWorkers ? 'allow' : 'block',
  };
}

async function visitInFreshProfile(
  browser: SharedBrowser,
  request: VisitRequest,
  withServiceWorkers: boolean,
): Promise<Visit> {
  const page = await browser.newPage(profileFor(request, withServiceWorkers));
  const context = page.context();
  // Closing the page ends whatever waits on it, even where its script never yields.
  const close = (): void => void context.close().catch(() => undefined);
  const limit = setTimeout(close, VISIT_MS);
  request.signal?.addEventListener('abort', close);
  try {
    request.signal?.throwIfAborted();
    const visit = await runVisit(page, request, withServiceWorkers);
    request.signal?.throwIfAborted();
    return visit;
  } catch (error) {
    request.signal?.throwIfAborted();
    throw new IntegrateError(
      'proof-failed',
      `The page stopped answering: ${messageOf(error).split('\n')[0]}`,
      'Look for a script that never ends, or pass --no-proof to go by the build alone.',
    );
  } finally {
    clearTimeout(limit);
    request.signal?.removeEventListener('abort', close);
    await context.close().catch(() => undefined);
  }
}

/** Opens a served build, runs the probes and saves a screenshot. */
export async function visitSite(browser: SharedBrowser, request: VisitRequest): Promise<Visit> {
  // A service worker would bypass the other probes' mocks, so its probes get a separate visit.
  const needsSecond = request.probes.some(({ proof }) => proof.needsServiceWorker);
  const [visit, second] = await Promise.all([
    visitInFreshProfile(browser, request, false),
    needsSecond && visitInFreshProfile(browser, request, true),
  ]);
  if (!second) return visit;
  const { errors, probes } = second;
  return { ...visit, errors: [...visit.errors, ...errors], probes: [...visit.probes, ...probes] };
}

/** The baseline, with the app's own errors from a later visit added as known. */
export function withAppErrors(
  baseline: Visit,
  { errors, appErrors = 0, showsSomething: shows }: Visit,
): Visit {
  return {
    ...baseline,
    showsSomething: baseline.showsSomething && shows,
    errors: [...baseline.errors, ...errors.slice(0, appErrors)],
  };
}

/** The problems that the baseline did not have. Repairs match these lines, so keep their wording. */
export function newProblems(visit: Visit, baseline: Visit): string[] {
  const isBlank = baseline.showsSomething && !visit.showsSomething;
  return [
    ...(!visit.started ? ['The app does not start.'] : isBlank ? ['The page is blank.'] : []),
    ...newErrors(visit.serverErrors, baseline.serverErrors)
      .slice(0, 3)
      .map((error) => `The server reports: ${error}`),
    ...newErrors(visit.errors, baseline.errors)
      .slice(0, 5)
      .map((error) => `The browser reports: ${error}`),
    ...visit.probes.flatMap(({ library, failed }) =>
      failed.map((failure) => `${library}: ${failure}.`),
    ),
  ];
}
