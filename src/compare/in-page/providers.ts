// This function is serialized and run in the browser, so it cannot use anything outside its body.
import type { PageGlobals, ProviderRecord } from './angular.js';

/** A provider that a later provider for the same token has overridden. */
export interface LostProvider {
  shape: string;
  /** Its method or key names, which minification does not change. */
  members: string;
  /** These three are readable only in a build that is not minified. */
  token: string;
  name: string;
  replacement: string;
}

/** A minified class keeps its method names, so this "shape" identifies a provider across builds. */
export interface ProviderSnapshot {
  /** The shapes of the providers in use, except Angular's defaults. */
  inUse: string[];
  lost: LostProvider[];
}

/** Instantiates every root provider and may call its methods, so the page is unusable afterwards. */
export function readProviders(): ProviderSnapshot {
  type Service = Record<string, unknown>;
  const { injector, provided } = (window as unknown as PageGlobals).famAngular;
  if (!injector) return { inUse: [], lost: [] };
  const attempt = <T>(action: () => T): T | undefined => {
    try {
      return action();
    } catch {
      return undefined;
    }
  };
  const isObject = (value: unknown): value is Service =>
    typeof value === 'object' && value !== null;
  const prototypesOf = (value: object): Service[] => {
    const prototype = Object.getPrototypeOf(value) as Service | null;
    return prototype && prototype !== Object.prototype
      ? [prototype, ...prototypesOf(prototype)]
      : [];
  };
  const isPlain = (value: object): boolean =>
    Array.isArray(value) || prototypesOf(value).length === 0;
  const ownValue = (holder: object, key: string): unknown =>
    Object.getOwnPropertyDescriptor(holder, key)?.value;
  const methodsOf = (value: Service): [holder: Service, name: string][] =>
    [value, ...prototypesOf(value)].flatMap((holder) =>
      Object.getOwnPropertyNames(holder)
        .filter((key) => key !== 'constructor' && typeof ownValue(holder, key) === 'function')
        .map((key): [Service, string] => [holder, key]),
    );
  // Property names and string literals survive minification.
  const stableTokens = (code: unknown): string =>
    (String(code).match(/\.[a-zA-Z]\w{2,}|"[^"\n]{1,40}"/g) ?? []).slice(0, 12).join('');
  const shapeOf = (value: unknown, depth: number = 0): string => {
    if (typeof value === 'function') return `(${stableTokens(value)})`;
    if (!isObject(value)) return String(value);
    if (depth > 1) return '{}';
    if (isPlain(value))
      return `{${Object.keys(value)
        .slice(0, 30)
        .map((key) => `${key}:${shapeOf(ownValue(value, key), depth + 1)}`)
        .join()}}`;
    const methods = methodsOf(value).filter(([holder]) => holder !== value);
    return methods.map(([holder, name]) => name + shapeOf(ownValue(holder, name))).join();
  };
  const nameOf = (value: unknown): string => {
    const isInstance = isObject(value) && !isPlain(value);
    const type = typeof value === 'function' ? value : isInstance ? value.constructor : undefined;
    const description = isObject(value) ? ownValue(value, '_desc') : undefined;
    if (typeof description === 'string') return description;
    return type?.name.replace(/^_/, '') || (isObject(value) ? 'an object' : 'a value');
  };
  const instantiate = (record: ProviderRecord): unknown =>
    record.factory
      ? attempt(() => injector.runInContext(record.factory as () => unknown))
      : record.value;

  const wraps = (holder: unknown, shape: string, depth: number): boolean =>
    isObject(holder) &&
    holder !== (injector as unknown) &&
    Object.keys(holder)
      .slice(0, 50)
      .some((key) => {
        const part = ownValue(holder, key);
        return (
          isObject(part) &&
          (shapeOf(part) === shape || (depth > 1 && wraps(part, shape, depth - 1)))
        );
      });
  const delegatesTo = (winner: Service, lost: Service): boolean =>
    methodsOf(lost).some(([holder, name]) => {
      const original = holder[name];
      let isCalled = false;
      attempt(() => (holder[name] = () => (isCalled = true)));
      attempt(() => (winner[name] as (error: Error) => void)(new Error('A test of the provider')));
      attempt(() => (holder[name] = original));
      return isCalled;
    });
  const isKept = (lost: unknown, winner: unknown): boolean => {
    if (shapeOf(lost) === shapeOf(winner)) return true;
    if (!isObject(lost) || !isObject(winner)) return false;
    const isMerged =
      isPlain(lost) &&
      Object.keys(lost).every((key) => shapeOf(lost[key]) === shapeOf(winner[key]));
    const isExtended = !isPlain(lost) && winner instanceof lost.constructor;
    return isMerged || isExtended || wraps(winner, shapeOf(lost), 2) || delegatesTo(winner, lost);
  };

  const byToken = new Map<unknown, ProviderRecord[]>();
  const platformDefaults = new Set<ProviderRecord>();
  const scope = provided.findIndex(([, { value }]) => value === 'root');
  const DEFAULTS = ['handleError', 'createRenderer', 'runOutsideAngular', 'build'];
  for (const [at, [token, record]] of provided.entries()) {
    if (record.multi || (token as { multi?: unknown } | undefined)?.multi === true) continue;
    // The browser platform's default providers come right after the scope. A library may replace
    // those.
    const isFirst = !byToken.has(token) && at <= scope + 20;
    const service = isFirst && at > scope ? instantiate(record) : undefined;
    if (isFirst && (at <= scope || (isObject(service) && DEFAULTS.some((name) => name in service))))
      platformDefaults.add(record);
    byToken.set(token, [...(byToken.get(token) ?? []), record]);
  }

  const snapshot: ProviderSnapshot = { inUse: [], lost: [] };
  for (const [token, records] of byToken) {
    const chosen = records.filter((record) => !platformDefaults.has(record));
    if (chosen.length === 0) continue;
    const winner = attempt(() => injector.get(token, null));
    snapshot.inUse.push(shapeOf(winner));
    for (const lost of chosen.slice(0, -1).map(instantiate)) {
      if (lost === undefined || (attempt(() => isKept(lost, winner)) ?? true)) continue;
      const names = { token: nameOf(token), name: nameOf(lost), replacement: nameOf(winner) };
      const keys = !isObject(lost)
        ? [typeof lost]
        : isPlain(lost)
          ? Object.keys(lost)
          : methodsOf(lost).map(([, name]) => name);
      snapshot.lost.push({ shape: shapeOf(lost), members: keys.slice(0, 4).join(', '), ...names });
    }
  }
  return snapshot;
}
