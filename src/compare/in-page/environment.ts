// This function runs in the browser before the app's scripts, so it cannot use anything outside its
// body.

export interface Environment {
  /** The time at which the page's clock starts. */
  now: number;
  seed: number;
  /** Replaces each random number x with 1 - x, so that every random choice goes the other way. */
  isMirrored: boolean;
  /** Distinguishes a new visit from a page that reloads itself. */
  visit: string;
  localStorage: { name: string; value: string }[];
}

export interface VirtualClock {
  /** Resolves once the timers that run in real time are done. */
  idle: () => Promise<void>;
  /**
   * Runs the next timers that are due within `limit` ms of virtual time. Returns false if there are
   * none.
   */
  advance: (limit: number) => boolean;
  /** Resolves after a frame in which the document did not change, or after a few that did. */
  paint: () => Promise<void>;
  elapsed: () => number;
}

/**
 * Makes a page deterministic however busy the machine is. It fixes the date, random numbers and
 * storage, and runs long timers only when `famClock` advances.
 */
export function fixEnvironment({
  now,
  seed,
  isMirrored,
  visit,
  localStorage: stored,
}: Environment): void {
  if (window !== top || location.protocol !== 'http:') return;
  if (window.name !== visit) {
    window.name = visit;
    sessionStorage.clear();
    localStorage.clear();
    for (const { name, value } of stored) localStorage.setItem(name, value);
  }

  let state = seed;
  Math.random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (isMirrored ? ~state >>> 0 : state) / 2 ** 32;
  };

  let skipped = 0;
  const RealDate = Date;
  const offset = now - RealDate.now();
  const time = (): number => RealDate.now() + offset + skipped;
  globalThis.Date = RealDate.prototype.constructor = new Proxy(RealDate, {
    construct: (target, args, own) =>
      Reflect.construct(target, args.length ? args : [time()], own) as Date,
    apply: () => new RealDate(time()).toString(),
    get: (target, key) => (key === 'now' ? time : (Reflect.get(target, key) as unknown)),
  });
  const realNow = performance.now.bind(performance);
  performance.now = () => realNow() + skipped;
  const realFrame = requestAnimationFrame.bind(window);
  window.requestAnimationFrame = (callback) => realFrame((at) => callback(at + skipped));

  const LONGEST_REAL_MS = 40;
  const real = {
    once: window.setTimeout.bind(window),
    repeat: window.setInterval.bind(window),
    clear: window.clearTimeout.bind(window),
  };
  const short = new Set<number>();
  const long = new Map<number, { due: number; run: () => void; period?: number }>();
  let rounds = 0;
  const schedule =
    (isInterval: boolean) =>
    (handler: TimerHandler, delay: number = 0, ...args: unknown[]): number => {
      const start = isInterval ? real.repeat : real.once;
      if (typeof handler !== 'function') return start(handler, delay);
      const run = (): void => void Reflect.apply(handler, window, args);
      if (!(delay > LONGEST_REAL_MS)) {
        const id = start(() => (short.delete(id), run()), delay);
        return (short.add(id), id);
      }
      const id = real.once(() => undefined, 2 ** 31 - 1);
      // Fast polling would need too many rounds, so it is slowed down.
      const period = Math.max(Number(delay), 1000);
      const due = skipped + (rounds > 10 ? period : Number(delay));
      long.set(id, { due, run, period: isInterval ? period : undefined });
      return id;
    };
  const clear = (id: number): void => (short.delete(id), long.delete(id), real.clear(id));
  Object.assign(window, {
    setTimeout: schedule(false),
    setInterval: schedule(true),
    clearTimeout: clear,
    clearInterval: clear,
    requestIdleCallback: (callback: IdleRequestCallback) =>
      schedule(false)(() => callback({ didTimeout: false, timeRemaining: () => 50 }), 1),
    cancelIdleCallback: clear,
  });

  let changes = 0;
  new MutationObserver(() => changes++).observe(document, {
    subtree: true,
    childList: true,
    attributes: true,
    characterData: true,
  });
  // Saved now, because Zone.js replaces these with versions that trigger change detection.
  const RealPromise = Promise;
  const pause = (milliseconds: number): Promise<void> =>
    new RealPromise((resolve) => real.once(resolve, milliseconds));
  const famClock: VirtualClock = {
    async idle() {
      await pause(0);
      for (let turn = 0; short.size > 0 && turn < 12; turn++) await pause(5);
    },
    advance(limit) {
      const due = Math.min(...[...long.values()].map((timer) => timer.due));
      skipped = Math.max(skipped, Math.min(due, limit));
      if (due > limit) return false;
      rounds++;
      for (const [id, timer] of [...long].filter(([, other]) => other.due <= due)) {
        if (!long.has(id)) continue;
        if (timer.period === undefined) clear(id);
        else timer.due += timer.period;
        try {
          timer.run();
        } catch (error) {
          reportError(error);
        }
      }
      return true;
    },
    async paint() {
      for (let frame = 0, before = -1; frame < 5 && before !== changes; frame++) {
        before = changes;
        await RealPromise.race([new RealPromise(realFrame), pause(200)]);
        await famClock.idle();
      }
    },
    elapsed: () => skipped,
  };
  Object.assign(window, { famClock });
}
