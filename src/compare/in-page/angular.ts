// Each of these functions is serialized and run in the browser, so it cannot use anything outside
// its body.
import type { VirtualClock } from './environment.js';

/** Angular's entry for one token in an injector. */
export interface ProviderRecord {
  factory?: () => unknown;
  value: unknown;
  multi?: unknown[];
}

export interface RootInjector {
  records: Map<unknown, ProviderRecord | null>;
  get: (token: unknown, otherwise?: unknown) => unknown;
  runInContext: <T>(action: () => T) => T;
}

interface RouteConfig {
  path?: string;
  outlet?: string;
  redirectTo?: unknown;
  matcher?: unknown;
  component?: unknown;
  loadComponent?: unknown;
  loadChildren?: unknown;
  children?: RouteConfig[];
  [guards: `can${string}`]: unknown[] | undefined;
}

interface Router {
  config: RouteConfig[];
  getCurrentNavigation?: () => unknown;
  currentNavigation?: () => unknown;
  location?: { prepareExternalUrl: (url: string) => string };
}

interface LazyRoutes {
  routes: RouteConfig[];
  injector?: unknown;
}

export interface AngularHandle {
  injector?: RootInjector;
  /** The root injector's providers in registration order, including overridden ones. */
  provided: [token: unknown, record: ProviderRecord][];
  /** The service that has these methods, if it has been instantiated. */
  service: <T>(...methods: string[]) => T | undefined;
}

export interface PageGlobals {
  famAngular: AngularHandle;
  famClock: VirtualClock;
}

/** A route of the running app that shows a page. */
export interface AppRoute {
  /** From the root, as in `/owners/:id`. */
  pattern: string;
  isGuarded: boolean;
  /** Why no URL can be built from the pattern, apart from missing parameters. */
  obstacle?: 'matcher' | 'outlet' | 'not-loaded';
}

/**
 * Finds the root injector, which a production build does not expose. This runs before the app's
 * scripts, and watches Angular fill the injector's map of providers.
 */
export function watchInjector(): void {
  const famAngular: AngularHandle = {
    provided: [],
    service: <T>(...methods: string[]) =>
      [...(famAngular.injector?.records.values() ?? [])]
        .map((record) => record?.value as Record<string, unknown> | undefined)
        .find((value) => methods.every((name) => typeof value?.[name] === 'function')) as T,
  };
  Object.assign(window, { famAngular });
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its own map
  const { set } = Map.prototype;
  let current: { map?: unknown; provided: AngularHandle['provided'] } = { provided: [] };
  Map.prototype.set = function (this: Map<unknown, unknown>, token: unknown, value: unknown) {
    if (typeof value === 'object' && value !== null && 'factory' in value && 'multi' in value) {
      const record = value as ProviderRecord;
      const injector = record.value as RootInjector | undefined;
      if (current.map !== this) current = { map: this, provided: [] };
      // An injector registers itself last. The root injector has the scope "root" among its
      // providers.
      if (injector?.records !== this) current.provided.push([token, record]);
      else if (current.provided.some(([, other]) => other.value === 'root')) {
        Object.assign(famAngular, { injector, provided: current.provided });
        Map.prototype.set = set;
      }
    }
    return set.call(this, token, value);
  };
}

/** Whether the app has started and its router has finished navigating. */
export async function isReady(): Promise<boolean> {
  const { famAngular, famClock } = window as unknown as PageGlobals;
  await famClock.idle();
  const router = famAngular.service<Router>('navigateByUrl', 'resetConfig');
  const navigation = router?.currentNavigation ?? router?.getCurrentNavigation;
  const roots = [...document.querySelectorAll('[ng-version]')];
  return roots.some((root) => '__ngContext__' in root) && !navigation?.call(router);
}

/** The router's routes, including lazy children, and the prefix that it puts before a route's path. */
export async function readRouter(): Promise<{ routes: AppRoute[]; prefix: string }> {
  const MAX_DEPTH = 12;
  const MAX_ROUTES = 5000;
  const { famAngular } = window as unknown as PageGlobals;
  const router = famAngular.service<Router>('navigateByUrl', 'resetConfig');
  const loader = famAngular.service<{
    loadChildren: (injector: unknown, route: RouteConfig) => unknown;
  }>('loadChildren', 'loadComponent');
  // The loader returns a promise from Angular 21 on, and an observable before that.
  const load = (route: RouteConfig, injector: unknown): Promise<LazyRoutes> =>
    new Promise((next, error) => {
      const loading = loader?.loadChildren(injector, route) as {
        subscribe?: (observer: object) => void;
      };
      if (loading.subscribe) loading.subscribe({ next, error });
      else next(loading as LazyRoutes);
    });

  let count = 0;
  const walk = async (
    route: RouteConfig,
    parent: AppRoute,
    injector: unknown,
    above: RouteConfig[],
  ): Promise<AppRoute[]> => {
    const isEndless = above.length > MAX_DEPTH || above.includes(route) || ++count > MAX_ROUTES;
    if (route.redirectTo !== undefined || isEndless) return [];
    const guards = ['canActivate', 'canActivateChild', 'canMatch', 'canLoad'] as const;
    const isNamedOutlet = (route.outlet ?? 'primary') !== 'primary';
    const own: AppRoute = {
      pattern: `/${[...parent.pattern.split('/'), route.matcher ? '…' : route.path].filter(Boolean).join('/')}`,
      isGuarded: parent.isGuarded || guards.some((kind) => (route[kind]?.length ?? 0) > 0),
      obstacle:
        parent.obstacle ?? (route.matcher ? 'matcher' : isNamedOutlet ? 'outlet' : undefined),
    };
    const lazy = route.loadChildren ? await load(route, injector).catch(() => null) : undefined;
    if (lazy === null) return [{ ...own, obstacle: 'not-loaded' }];
    const children = lazy?.routes ?? route.children ?? [];
    const below = await Promise.all(
      children.map((child) => walk(child, own, lazy?.injector ?? injector, [...above, route])),
    );
    const isPage =
      children.length === 0 ||
      (Boolean(route.component ?? route.loadComponent) &&
        !children.some(({ path }) => path === ''));
    return [...(isPage ? [own] : []), ...below.flat()];
  };
  const root = { pattern: '/', isGuarded: false };
  const routes = await Promise.all(
    (router?.config ?? []).map((route) => walk(route, root, famAngular.injector, [])),
  );
  const prefix = router?.location?.prepareExternalUrl('/x').slice(0, -1) ?? '';
  return { routes: routes.flat(), prefix };
}
