import { join } from 'node:path';
import { isJsonObject, readJson } from '../system/json.js';
import { newErrors } from '../verify/page-watch.js';
import type { UnopenedPage } from './comparison.js';
import { readRouter, type AppRoute } from './in-page/angular.js';
import { readProviders, type ProviderSnapshot } from './in-page/providers.js';
import type { PageReader } from './page-reader.js';
import {
  appUrlOf,
  isDestructiveRoute,
  findRoute,
  isConcrete,
  routePatternOf,
  pickMostDifferent,
  parseRoute,
  segmentsOf,
} from './routes.js';
import type { PageSnapshot } from './snapshot.js';

const MAX_PAGES = 50;
// A route that redirects to a known page does not count as a page, so attempts need their own
// limit.
const MAX_TRIES = 100;
const MAX_CANDIDATES = 2000;
// Pages are chosen in batches, so that the choice does not depend on which one loads first.
const BATCH = 12;

const OBSTACLE_REASONS: Record<NonNullable<AppRoute['obstacle']>, string> = {
  matcher: 'Its URL is decided by a function, and no link leads there.',
  outlet: 'It is shown in a named outlet.',
  'not-loaded': 'Its lazy routes did not load.',
};
const DESTRUCTIVE_REASON = 'Opening it may sign the user out or delete something.';
const OVER_LIMIT_REASON = `The limit of ${MAX_PAGES} pages was reached.`;

export interface KnownPage {
  route: string;
  /** The route without values that may come from a back end, for logs and commits. */
  label: string;
  snapshot: PageSnapshot;
  screenshot: string;
  /** The findings that two snapshots of the same build show. It is measured only when needed. */
  unstable?: Set<string>;
}

/** The app's pages in one build. The start page comes first. */
export interface AppPages {
  /** What the router puts before a route's path, such as `/shop/` or `#/`. */
  prefix: string;
  pages: KnownPage[];
  notOpened: UnopenedPage[];
  providers: ProviderSnapshot;
}

export interface PageSearch {
  reader: PageReader;
  url: string;
  /** The routes given with `--route`. */
  given: readonly string[];
  prerendered: readonly string[];
  screenshotOf: (route: string) => string;
}

/** The routes that the build has prerendered. */
export function prerenderedRoutes(outputPath: string): string[] {
  const { routes = [] } =
    readJson<{ routes?: object }>(join(outputPath, 'prerendered-routes.json')) ?? {};
  return isJsonObject(routes) ? Object.keys(routes) : (routes as string[]);
}

function pathOf(route: string): string {
  return segmentsOf(route).join('/');
}

function unreachedRoutes(routes: readonly AppRoute[], reached: readonly string[]): UnopenedPage[] {
  const found = new Set(reached.map((route) => findRoute(route, routes)?.pattern));
  const unreached = routes.filter((route) => !isConcrete(route) && !found.has(route.pattern));
  return unreached.map(({ pattern, obstacle }) => {
    const parameter = segmentsOf(pattern).find((part) => part.startsWith(':'));
    const missing = parameter ? `No link gives a value for ${parameter}.` : 'No link leads there.';
    return { route: pattern, reason: obstacle ? OBSTACLE_REASONS[obstacle] : missing };
  });
}

/** Opens the start page, then finds and opens more pages up to the limit. */
export async function findPages({
  reader,
  url,
  given,
  prerendered,
  screenshotOf,
}: PageSearch): Promise<AppPages> {
  let routes: AppRoute[] = [];
  let providers: ProviderSnapshot = { inUse: [], lost: [] };
  let prefix = '';
  const first = await reader.read({
    app: appUrlOf(url, prefix),
    route: '/',
    screenshot: screenshotOf('/'),
    inspect: async ({ page }) => {
      ({ routes, prefix } = await page.evaluate(readRouter));
      providers = await page.evaluate(readProviders);
    },
  });
  const app = appUrlOf(url, prefix);
  const start = app.usesHash || app.url !== url ? await reader.read({ app, route: '/' }) : first;

  const pages: KnownPage[] = [];
  const notOpened: UnopenedPage[] = [];
  const [candidates, tried] = [new Set<string>(), new Set(['/'])];
  const kind = (route: string): string => routePatternOf(route, routes);
  const addCandidate = (route: string): void => {
    if (tried.has(route) || candidates.size >= MAX_CANDIDATES) return;
    if (!isDestructiveRoute(route)) return void candidates.add(route);
    tried.add(route);
    notOpened.push({ route, reason: DESTRUCTIVE_REASON });
  };
  const keep = (route: string, snapshot: PageSnapshot): void => {
    pages.push({ route, label: kind(route), snapshot, screenshot: screenshotOf(route) });
    // A link that matches no route leads to a file, or to another app on the same host.
    snapshot.links.filter((link) => findRoute(link, routes)).forEach(addCandidate);
  };
  const open = async (batch: string[], isGiven: boolean): Promise<void> => {
    for (const route of batch) tried.add(route);
    const snapshots = await Promise.all(
      batch.map((route) => reader.read({ app, route, screenshot: screenshotOf(route) })),
    );
    for (const [at, route] of batch.entries()) {
      const snapshot = snapshots[at] as PageSnapshot;
      candidates.delete(route);
      const isGuarded = findRoute(route, routes)?.isGuarded;
      const isKnown = pages.some((page) => pathOf(page.snapshot.route) === pathOf(snapshot.route));
      // A page that throws stops the navigation, as a guard does.
      const throws = newErrors(snapshot.thrown, start.thrown).length > 0;
      if (isGiven || throws || pathOf(snapshot.route) === pathOf(route) || (!isGuarded && !isKnown))
        keep(route, snapshot);
      else
        notOpened.push({
          route,
          reason: `${isGuarded ? 'A guard sends' : 'The app sends'} it to ${kind(snapshot.route).split('?')[0]}.`,
        });
    }
  };

  // The start page shows the route that it redirects to.
  tried.add(start.route);
  routes.filter(isConcrete).forEach(({ pattern }) => addCandidate(pattern));
  keep('/', start);
  for (const route of prerendered) addCandidate(parseRoute(route, app));
  await open(
    [...new Set(given.map((route) => parseRoute(route, app)))].filter((route) => route !== '/'),
    true,
  );
  const stoppedEarly = notOpened.length;
  while (
    candidates.size > 0 &&
    pages.length < MAX_PAGES &&
    notOpened.length - stoppedEarly + pages.length < MAX_TRIES
  ) {
    const count = Math.min(BATCH, MAX_PAGES - pages.length);
    await open(pickMostDifferent([...candidates], [...tried], count, kind), false);
  }
  notOpened.push(
    ...unreachedRoutes(routes, [...tried, ...candidates]),
    ...[...candidates].map((route) => ({ route, reason: OVER_LIMIT_REASON })),
  );
  const unique = new Map(notOpened.map((page) => [page.route, page]));
  return { prefix, pages, notOpened: [...unique.values()], providers };
}
