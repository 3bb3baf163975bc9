import { listed, oneLine, shorten } from '../system/text.js';
import type { PageChange } from './compare-pages.js';
import type { Harm } from './comparison.js';
import type { Diagnosis } from './diagnose-css.js';
import type { StyleRule } from './in-page/css-rules.js';
import type { Finding } from './compare-snapshots.js';
import type { Item } from './snapshot.js';

const MAX_HARMS = 40;

export interface HarmWording {
  causes: Diagnosis['causes'];
  /** The cause to report if no CSS rule or error explains a harm. */
  otherwise: string;
  /** False if a page's text may come from a back end, and so must stay out of logs and commits. */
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
      : 'has different text',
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

interface Group {
  first: Finding;
  cause: string;
  pages: Set<string>;
  count: number;
}

function groupKey(finding: Finding): string {
  if (finding.kind === 'plain') return `plain ${finding.before.role}`;
  return itemOf(finding) ? finding.kind : finding.key;
}

/** Only some findings are traced to a rule. The others get the rule of a similar finding. */
function ruleFinder(
  changes: readonly PageChange[],
  causes: Diagnosis['causes'],
): (finding: Finding, page: PageChange) => StyleRule | undefined {
  const similarityKey = (finding: Finding, { before }: PageChange): string =>
    finding.kind === 'plain' ? groupKey(finding) : `${groupKey(finding)} ${before.route}`;
  const ruleBySimilarity = new Map<string, StyleRule>();
  for (const change of changes) {
    for (const finding of change.findings) {
      const rule = causes.get(finding.key);
      if (rule && !ruleBySimilarity.has(similarityKey(finding, change)))
        ruleBySimilarity.set(similarityKey(finding, change), rule);
    }
  }
  return (finding, change) =>
    causes.get(finding.key) ?? ruleBySimilarity.get(similarityKey(finding, change));
}

/** Groups the findings into one harm per problem, however many pages and elements show it. */
export function describeHarms(
  changes: readonly PageChange[],
  { causes, otherwise, mayQuote }: HarmWording,
): Harm[] {
  const ruleFor = ruleFinder(changes, causes);
  const groups = new Map<string, Group>();
  for (const change of changes) {
    const error = change.findings.find(({ kind }) => kind === 'error');
    for (const finding of change.findings) {
      const rule = ruleFor(finding, change);
      const isExplained = error && 'detail' in error && finding.kind !== 'error';
      const cause = rule
        ? ruleText(rule)
        : isExplained
          ? `The new error: ${error.detail}`
          : otherwise;
      const key = `${groupKey(finding)} ${cause}`;
      const group = groups.get(key) ?? { first: finding, cause, pages: new Set(), count: 0 };
      group.pages.add(change.before.label);
      groups.set(key, { ...group, count: group.count + 1 });
    }
  }
  return [...groups.values()].slice(0, MAX_HARMS).map(({ first, cause, pages, count }) => {
    const [page, ...others] = pages;
    const element = itemOf(first);
    const more = element && count > 1 ? ` The same goes for ${count - 1} more.` : '';
    const elsewhere = others.length > 0 ? ` (also ${listed(others, 4)})` : '';
    return {
      where: `${page}${element ? `, ${oneLine(element.name)}` : ''}${elsewhere}`,
      what: whatHappened(first, mayQuote) + more,
      cause,
    };
  });
}
