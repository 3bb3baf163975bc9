import type { PageChange } from './compare-pages.js';
import { effectiveRules, readRules, tryWithoutRules, type StyleRule } from './in-page/css-rules.js';
import { harmTo, type Finding } from './compare-snapshots.js';
import { matchItems } from './match.js';
import type { PageReader } from './page-reader.js';
import type { AppUrl } from './routes.js';
import { classesIn } from './selectors.js';
import type { Item, PageSnapshot } from './snapshot.js';
import type { Tab } from './tab.js';

const MAX_PAGES = 20;
const MAX_TRACED_PER_PAGE = 8;

/** What the new CSS does to the app. */
export interface Diagnosis {
  /** The CSS rule that causes each finding, by the finding's key. */
  causes: Map<string, StyleRule>;
  /** Whether a new rule for plain elements, such as a reset, changes a page. */
  restylesElements: boolean;
  /** The app's own classes that the new rules also style. */
  clashingClasses: string[];
}

interface Builds {
  reader: PageReader;
  before: AppUrl;
  after: AppUrl;
}

type ItemFinding = Extract<Finding, { before: Item }>;

function isTraceable(finding: Finding): finding is ItemFinding {
  return 'before' in finding && finding.kind !== 'text-changed' && finding.kind !== 'gone';
}

function keyOf({ selector, declarations, layer }: StyleRule): string {
  return `${layer} ${selector} ${declarations}`;
}

async function rulesIn({ page }: Tab): Promise<StyleRule[]> {
  return JSON.parse(await page.evaluate(readRules)) as StyleRule[];
}

/** Classes that the app styles itself, and for which a new rule sets additional properties. */
function redefinedClasses(old: readonly StyleRule[], added: readonly StyleRule[]): string[] {
  const propertiesByClass = new Map<string, Set<string>>();
  for (const { selector, properties } of old) {
    for (const name of classesIn(selector)) {
      const known = propertiesByClass.get(name) ?? new Set<string>();
      // Only a rule for the class alone applies to every element with that class.
      if (selector.split(', ').includes(`.${name}`)) properties.forEach((one) => known.add(one));
      propertiesByClass.set(name, known);
    }
  }
  const physical = (property: string): string =>
    property
      .replace('inline-start', 'left')
      .replace('inline-end', 'right')
      .replace('block-start', 'top')
      .replace('block-end', 'bottom');
  return added.flatMap(({ selector, properties }) => {
    const [name = '', ...others] = classesIn(selector);
    const known = propertiesByClass.get(name);
    if (!known || others.length > 0 || !selector.startsWith('.')) return [];
    const isNew = (one: string): boolean => !known.has(one) && !known.has(physical(one));
    return properties.some((one) => !one.startsWith('--') && isNew(one)) ? [name] : [];
  });
}

/** Finds the rule whose removal fixes the item, or else the nearest rule that changes it. */
async function findCausingRule(
  tab: Tab,
  finding: ItemFinding,
  [position, now]: [number, Item],
  candidates: number[],
): Promise<number | undefined> {
  const trials = await tab.page.evaluate(tryWithoutRules, [position, candidates] as [
    number,
    number[],
  ]);
  const fixing = trials.find(({ item }) => harmTo(finding.before, item) !== finding.kind);
  return (fixing ?? trials.find(({ item }) => item?.style !== now.style))?.rule;
}

async function diagnosePage(
  change: PageChange,
  builds: Builds,
  diagnosis: Diagnosis,
): Promise<void> {
  const { reader } = builds;
  const { route, snapshot: known } = change.before;
  let old: StyleRule[] = [];
  await reader.read({
    app: builds.before,
    route,
    inspect: async (tab) => void (old = await rulesIn(tab)),
  });

  const inspect = async (tab: Tab, { items }: PageSnapshot): Promise<void> => {
    const rules = await rulesIn(tab);
    const oldKeys = new Set(old.map(keyOf));
    const added = [...rules.keys()].filter((at) => !oldKeys.has(keyOf(rules[at] as StyleRule)));
    const ruleAt = (at: number): StyleRule => rules[at] as StyleRule;
    const general = added.filter((at) => classesIn(ruleAt(at).selector).length === 0);
    diagnosis.restylesElements ||= (await tab.page.evaluate(effectiveRules, general)).length > 0;
    diagnosis.clashingClasses.push(...redefinedClasses(old, added.map(ruleAt)));

    const matches = matchItems(known.items, items);
    const byKey = new Map(change.findings.map((finding) => [finding.key, finding]));
    const byKind = [...byKey.values()].filter(isTraceable);
    // One finding of each kind comes first, because a reset harms many items in the same way.
    const firstOfEachKind = byKind.filter(
      ({ kind, before }, at) =>
        byKind.findIndex((other) => other.kind === kind && other.before.role === before.role) ===
        at,
    );
    for (const finding of [...new Set([...firstOfEachKind, ...byKind])].slice(
      0,
      MAX_TRACED_PER_PAGE,
    )) {
      const position = matches[known.items.indexOf(finding.before)];
      if (position === undefined) continue;
      const at = await findCausingRule(tab, finding, [position, items[position] as Item], added);
      if (at === undefined) continue;
      diagnosis.causes.set(finding.key, ruleAt(at));
      diagnosis.clashingClasses.push(...classesIn(ruleAt(at).selector).slice(0, 1));
    }
  };
  await reader.read({ app: builds.after, route, inspect });
}

/**
 * Finds the CSS rules that cause the findings, by disabling the new rules one by one on the most
 * changed pages.
 */
export async function diagnose(changes: readonly PageChange[], builds: Builds): Promise<Diagnosis> {
  const diagnosis: Diagnosis = { causes: new Map(), restylesElements: false, clashingClasses: [] };
  const traced = new Set<string>();
  const hasNewFindings = ({ findings }: PageChange): boolean => {
    const count = traced.size;
    // A reset unstyles every heading in the same way, so tracing one is enough.
    for (const finding of findings.filter(isTraceable))
      traced.add(finding.kind === 'plain' ? finding.before.role : finding.key);
    return traced.size > count;
  };
  const ranked = changes.toSorted(
    (a, b) => b.findings.length - a.findings.length || b.movement - a.movement,
  );
  const chosen = ranked
    .filter((change, at) => hasNewFindings(change) || at === 0)
    .slice(0, MAX_PAGES);
  await Promise.all(chosen.map((change) => diagnosePage(change, builds, diagnosis)));
  return { ...diagnosis, clashingClasses: [...new Set(diagnosis.clashingClasses)].sort() };
}
