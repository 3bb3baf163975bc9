import { join } from 'node:path';
import { isJsonObject, readJson } from '../system/json.js';
import { newErrors } from '../verify/page-watch.js';
import type { UnopenedPage } from './comparison.js';
import { readRouter, type AppRoute } from './in-page/angular.js';
import { readProviders, type ProviderSnapshot } from './in-page/providers.js';
import type { PageReader } from './page-reader.js';
import {
  addressOf,
  endsSomething,
  findRoute,
  isConcrete,
  kindOf,
  mostUnlike,
  parseRoute,
  segmentsOf,
} from './routes.js';
import type { PageSnapshot } from './snapshot.js';

const MAX_PAGES = 50;
// A page that turns out to be another's does not count, so there must be a limit on tries too.
const MAX_TRIES = 100;
const MAX_CANDIDATES = 2000;
// Pages are chosen a batch at a time, so that the choice does not depend on which loads first.
const BATCH = 12;

const OBSTACLES: Record<NonNullable<AppRoute['obstacle']>, string> = {
  matcher: 'Its URL is decided by a function, and no link leads there.',
  outlet: 'It is shown in a named outlet.',
  'not-loaded': 'Its lazy routes did not load.',
};
const ENDS_SOMETHING = 'Opening it may sign the user out or delete something.';
const OVER_LIMIT = `The limit of ${MAX_PAGES} pages was reached.`;

export interface KnownPage {
  route: string;
  /** The route without values that may come from a back end, for logs and commits. */
  label: string;
  snapshot: PageSnapshot;
  screenshot: string;
  /** What differs between two looks at the same build, once that has been asked. */
  unstable?: Set<string>;
}

/** The app's pages as one build shows them. The start page is the first. */
export interface AppPages {
  /** What the router writes before a route's path. */
  prefix: string;
  pages: KnownPage[];
  notOpened: UnopenedPage[];
  providers: ProviderSnapshot;
}

export interface PageSearch {
  reader: PageReader;
  url: string;
  /** As the user wrote them. */
  given: readonly string[];
  prerendered: readonly string[];
  screenshotOf: (route: string) => string;
}

/** The routes that a build has rendered ahead, as its own list names them. */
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
    return { route: pattern, reason: obstacle ? OBSTACLES[obstacle] : missing };
  });
}

/** Opens the start page, and from there as many pages as the limit allows. */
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
    app: addressOf(url, prefix),
    route: '/',
    screenshot: screenshotOf('/'),
    inspect: async ({ page }) => {
      ({ routes, prefix } = await page.evaluate(readRouter));
      providers = await page.evaluate(readProviders);
    },
  });
  const app = addressOf(url, prefix);
  const start = app.usesHash || app.url !== url ? await reader.read({ app, route: '/' }) : first;

  const pages: KnownPage[] = [];
  const notOpened: UnopenedPage[] = [];
  const [candidates, tried] = [new Set<string>(), new Set(['/'])];
  const kind = (route: string): string => kindOf(route, routes);
  const offer = (route: string): void => {
    if (tried.has(route) || candidates.size >= MAX_CANDIDATES) return;
    if (!endsSomething(route)) return void candidates.add(route);
    tried.add(route);
    notOpened.push({ route, reason: ENDS_SOMETHING });
  };
  const keep = (route: string, snapshot: PageSnapshot): void => {
    pages.push({ route, label: kind(route), snapshot, screenshot: screenshotOf(route) });
    // A link that fits no route leads to a file, or to another app on the same host.
    snapshot.links.filter((link) => findRoute(link, routes)).forEach(offer);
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
  routes.filter(isConcrete).forEach(({ pattern }) => offer(pattern));
  keep('/', start);
  for (const route of prerendered) offer(parseRoute(route, app));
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
    await open(mostUnlike([...candidates], [...tried], count, kind), false);
  }
  notOpened.push(
    ...unreachedRoutes(routes, [...tried, ...candidates]),
    ...[...candidates].map((route) => ({ route, reason: OVER_LIMIT })),
  );
  const unique = new Map(notOpened.map((page) => [page.route, page]));
  return { prefix, pages, notOpened: [...unique.values()], providers };
}
