import { errorSignature, newErrors } from '../verify/page-watch.js';
import { matchItems } from './match.js';
import type { Item, PageSnapshot } from './snapshot.js';

// WCAG asks for 4.5, which many acceptable pages miss. Below 2, text is hard for anyone to read.
const MIN_CONTRAST = 2;
const MIN_FONT_SIZE = 7;
// Content that is pushed down by two screens counts as off the page.
const SCREEN_HEIGHT = 800;
const MAX_COUNTED_SHIFT = 200;

export type ItemHarm =
  | 'gone'
  | 'text-changed'
  | 'hidden'
  | 'clipped'
  | 'off-page'
  | 'covered'
  | 'unreadable'
  | 'unusable'
  | 'plain';

export type Finding =
  | { kind: ItemHarm; key: string; before: Item; after?: Item; position?: number }
  | { kind: 'error' | 'elsewhere' | 'not-started'; key: string; detail: string };

export interface SnapshotDiff {
  findings: Finding[];
  /**
   * How much the page has changed, or 0 if it has not. It grows with each moved pixel and each
   * changed style.
   */
  movement: number;
}

function isUnreadable(before: Item, after: Item): boolean {
  const { contrast = Infinity, fontSize = Infinity } = after;
  // Text on an image is assumed to have been readable.
  const contrastBefore = before.contrast ?? (before.fontSize === undefined ? 0 : Infinity);
  return (
    (contrast < MIN_CONTRAST && contrastBefore >= contrast * 1.5) ||
    (fontSize < MIN_FONT_SIZE && (before.fontSize ?? 0) >= MIN_FONT_SIZE + 2) ||
    (after.isBlurred && !before.isBlurred)
  );
}

/**
 * Whether a user can see the item. The gap between 0.7 here and 0.3 below keeps borderline cases
 * from counting as harm.
 */
function isVisible({ shown, coveredBy }: Item): boolean {
  return shown >= 0.7 && coveredBy === undefined;
}

/** The kind of harm that was done to an item, if any. */
export function harmTo(before: Item, after: Item | undefined): ItemHarm | undefined {
  if (!isVisible(before)) return undefined;
  if (!after) return 'gone';
  if (after.shown < 0.3)
    return after.hiddenBy === 'style'
      ? 'hidden'
      : after.hiddenBy === 'clipping'
        ? 'clipped'
        : 'off-page';
  const [topBefore, top] = [before.box[1], after.box[1]];
  if (topBefore < SCREEN_HEIGHT / 2 && top > topBefore + 2 * SCREEN_HEIGHT) return 'off-page';
  // Items below the first screen were not tested for being covered.
  const wasTested = topBefore + before.box[3] / 2 < SCREEN_HEIGHT;
  if (after.coveredBy !== undefined && wasTested) return 'covered';
  if (isUnreadable(before, after)) return 'unreadable';
  if (before.isUsable && !after.isUsable) return 'unusable';
  const isPlain = before.looksLikeRole && (!after.looksLikeRole || after.role === 'text');
  return isPlain && before.role !== 'text' ? 'plain' : undefined;
}

function shiftOf({ box: before }: Item, { box: after }: Item): number {
  const shift = before.reduce((sum, value, at) => sum + Math.abs(value - (after[at] ?? 0)), 0);
  return shift <= 2 ? 0 : Math.min(shift, MAX_COUNTED_SHIFT);
}

function pageFindings(before: PageSnapshot, after: PageSnapshot): Finding[] {
  const errors = newErrors(after.errors, before.errors).map((detail): Finding => ({
    kind: 'error',
    key: `error ${errorSignature(detail)}`,
    detail,
  }));
  if (before.hasStarted && !after.hasStarted)
    return [{ kind: 'not-started', key: 'not-started', detail: after.route }, ...errors];
  // A library may add query parameters, but not drop any.
  const [from, to] = [before, after].map(({ route }) => new URL(route, 'http://app')) as [URL, URL];
  const isSameRoute =
    from.pathname.replace(/\/$/, '') === to.pathname.replace(/\/$/, '') &&
    from.hash.startsWith('#/') === to.hash.startsWith('#/') &&
    [...from.searchParams.keys()].every((key) => to.searchParams.has(key));
  return isSameRoute
    ? errors
    : [{ kind: 'elsewhere', key: 'elsewhere', detail: after.route }, ...errors];
}

/**
 * Compares two snapshots of a page. `unstable` has the keys of findings that also appear between
 * two snapshots of one build, as with a clock or random data.
 */
export function compareSnapshots(
  before: PageSnapshot,
  after: PageSnapshot,
  unstable: ReadonlySet<string> = new Set(),
): SnapshotDiff {
  const pageLevel = pageFindings(before, after).filter(({ key }) => !unstable.has(key));
  if (pageLevel.some(({ kind }) => kind !== 'error'))
    return { findings: pageLevel, movement: Infinity };

  const matches = matchItems(before.items, after.items);
  const shownPaths = new Set(after.items.filter(isVisible).map(({ path }) => path));
  const findings: Finding[] = [];
  let [shift, restyled, varies] = [0, 0, false];
  for (const [at, item] of before.items.entries()) {
    const position = matches[at];
    const now = position === undefined ? undefined : after.items[position];
    const isChanged = isVisible(item) && now !== undefined && now.text !== item.text;
    const kind = harmTo(item, now) ?? (isChanged ? 'text-changed' : undefined);
    const key = `${kind} ${item.path}`;
    // A list of random length may lose some items, but not all of them.
    const isUnstable =
      unstable.has(key) &&
      (kind === 'text-changed' || shownPaths.has(item.path) || unstable.has(`empty ${item.path}`));
    varies ||= isUnstable;
    if (kind && !isUnstable) findings.push({ kind, key, before: item, after: now, position });
    if (!now || item.shown + now.shown === 0 || isUnstable) continue;
    shift += shiftOf(item, now);
    restyled += Number(item.style !== now.style || item.shown > 0 !== now.shown > 0);
  }
  const matched = new Set(matches);
  const added = after.items.filter((item, at) => !matched.has(at) && item.shown > 0).length;
  // Content that varies by itself also moves everything after it, so movement is ignored then.
  const movement = (varies ? 0 : shift + added * 10) + restyled * 10;
  return { findings: [...pageLevel, ...findings], movement };
}

/** The `unstable` keys for `compareSnapshots`, from two snapshots of the same build. */
export function instabilityOf(first: PageSnapshot, second: PageSnapshot): string[] {
  const shownPaths = new Set(second.items.filter(isVisible).map(({ path }) => path));
  const backwards = pageFindings(second, first).map(({ key }) => key);
  return compareSnapshots(first, second)
    .findings.flatMap((finding) => {
      if (!('before' in finding)) return [finding.key];
      const { path } = finding.before;
      // An item that comes and goes may also be matched with a neighbor that has other text.
      const changes = finding.kind === 'gone' || finding.kind === 'text-changed';
      const keys = changes ? [`gone ${path}`, `text-changed ${path}`] : [finding.key];
      return shownPaths.has(path) ? keys : [...keys, `empty ${path}`];
    })
    .concat(backwards);
}
