import { listed, oneLine, shorten } from '../system/text.js';
import type { PageChange } from './compare-pages.js';
import type { Harm } from './comparison.js';
import type { Diagnosis } from './diagnose.js';
import type { StyleRule } from './in-page/css-rules.js';
import type { Finding } from './judge.js';
import type { Item } from './snapshot.js';

const MAX_HARMS = 20;

export interface HarmWording {
  causes: Diagnosis['causes'];
  /** Where no rule or error explains a harm. */
  otherwise: string;
  /** False where a page's text may come from a back end, and so belongs in no log or commit. */
  mayQuote: boolean;
}

function quoted(text: string | undefined, mayQuote: boolean): string {
  return text && mayQuote ? ` "${shorten(oneLine(text), 40)}"` : '';
}

function whatHappened(finding: Finding, mayQuote: boolean): string {
  if (!('before' in finding)) {
    if (finding.kind === 'error') return `There is a new error: ${finding.detail}`;
    if (finding.kind === 'not-started') return 'The app does not start there.';
    return `The page ends up at ${mayQuote ? finding.detail : finding.detail.split('?')[0]}.`;
  }
  const { before, after } = finding;
  const outcomes: Record<typeof finding.kind, string> = {
    gone: 'is gone',
    'text-changed': mayQuote
      ? `now reads${quoted(after?.text, true) || ' nothing'}`
      : 'has other words',
    hidden: 'is hidden',
    clipped: 'is cut off',
    'off-page': 'is pushed off the page',
    covered: `is covered by ${after?.coveredBy}`,
    unreadable: 'cannot be read',
    unusable: before.role === 'picture' ? 'does not load' : 'cannot be used',
    plain: before.role === 'list item' ? 'has lost its marker' : 'no longer looks like one',
  };
  return `The ${before.role}${quoted(before.text, mayQuote)} ${outcomes[finding.kind]}.`;
}

function ruleText({ selector, declarations, layer }: StyleRule): string {
  const rule = `${shorten(selector, 80)} { ${shorten(declarations, 120)} }`;
  return oneLine(`The new CSS rule ${rule}${layer ? ` in @layer ${layer}` : ''}`);
}

function itemOf(finding: Finding): Item | undefined {
  return 'before' in finding ? finding.before : undefined;
}

/** One harm for each thing that went wrong, however many pages and elements show it. */
export function describeHarms(
  changes: readonly PageChange[],
  { causes, otherwise, mayQuote }: HarmWording,
): Harm[] {
  const sortOf = (finding: Finding): string =>
    finding.kind === 'plain'
      ? `plain ${finding.before.role}`
      : itemOf(finding)
        ? finding.kind
        : finding.key;
  const all = changes.flatMap(({ findings, before }) =>
    findings.map((finding) => ({ finding, findings, page: before.label })),
  );
  // Only some findings were traced to a rule. The others of their sort join the first that was.
  const usualRule = new Map(
    all
      .toReversed()
      .flatMap(({ finding }) =>
        causes.has(finding.key) ? [[sortOf(finding), causes.get(finding.key)] as const] : [],
      ),
  );
  const groups = new Map<
    string,
    { first: Finding; cause: string; pages: Set<string>; count: number }
  >();
  for (const { finding, findings, page } of all.toSorted(
    (a, b) => Number(causes.has(b.finding.key)) - Number(causes.has(a.finding.key)),
  )) {
    const rule = causes.get(finding.key) ?? usualRule.get(sortOf(finding));
    const error = findings.find(
      (other) => other.kind === 'error' && other !== finding && finding.kind !== 'error',
    );
    const cause = rule
      ? ruleText(rule)
      : error && 'detail' in error
        ? `The new error: ${error.detail}`
        : otherwise;
    const key = `${sortOf(finding)} ${cause}`;
    const group = groups.get(key) ?? { first: finding, cause, pages: new Set(), count: 0 };
    groups.set(key, { ...group, pages: group.pages.add(page), count: group.count + 1 });
  }
  return [...groups.values()].slice(0, MAX_HARMS).map(({ first, cause, pages, count }) => {
    const [page, ...others] = pages;
    const element = itemOf(first);
    const more = element && count > 1 ? ` So it is with ${count - 1} more.` : '';
    return {
      where: `${page}${element ? `, ${oneLine(element.name)}` : ''}${others.length > 0 ? ` (also ${listed(others, 4)})` : ''}`,
      what: whatHappened(first, mayQuote) + more,
      cause,
    };
  });
}
