import { countWords, mentionsOf } from './rank.js';
import type { ApiEntry } from './summary.js';

// The size of a text once each line has a `> ` prefix.
const bytesOf = (text: string): number => Buffer.byteLength(text) + 2 * text.split('\n').length + 2;

/**
 * The entries worth listing, ranked by use in this app, mentions in the docs, and summary order.
 */
export function byUse(
  entries: readonly ApiEntry[],
  ownCode: readonly string[],
  docsCode: readonly string[],
  packageName: string,
): ApiEntry[] {
  const [inApp, inDocs] = [countWords(ownCode), countWords(docsCode)];
  const seen = new Set<string>();
  return entries
    .flatMap((entry, position) => {
      const { name, kind, module, isMain, hasSummary } = entry;
      // Two modules may export one name, and then the docs mean the first.
      const isFirst = !seen.has(name) && Boolean(seen.add(name));
      const isUsed = isFirst && (inApp.has(name) || inApp.has(`${name}Module`));
      const mentions = isFirst ? mentionsOf(entry, inDocs) : 0;
      const isSupporting =
        hasSummary && (kind === 'token' || kind === 'class' || module === packageName);
      const isWanted = isMain || isUsed || mentions > 0;
      if (!isWanted && !isSupporting) return [];
      const weight = kind === 'module' || kind === 'type' ? 0.4 : 1;
      const use = (isUsed ? 12 : 0) + Math.min(8, 2 * Math.log2(1 + mentions));
      return {
        entry: { ...entry, isMain: isWanted },
        score: weight * use - Math.log2(4 + position),
      };
    })
    .sort((a, b) => b.score - a.score)
    .map(({ entry }) => entry);
}

/** Picks `mat-chip` from `mat-basic-chip, mat-chip, [mat-chip]`. */
function shortSelector(selector: string): string {
  const all = selector.split(/,\s*/);
  const elements = all.filter((one) => /^[a-z\d-]+$/.test(one));
  return elements.sort((a, b) => a.length - b.length)[0] ?? all[0] ?? '';
}

function label({ name, selector }: ApiEntry): string {
  return selector ? `${name} \`${shortSelector(selector)}\`` : name;
}

/** Lists names by module, until the budget in bytes is spent. */
function nameIndex(entries: readonly ApiEntry[], budget: number): { text: string; count: number } {
  const modules = new Map<string, string[]>();
  let count = 0;
  for (const entry of entries) {
    const names = modules.get(entry.module) ?? [];
    budget -=
      Buffer.byteLength(label(entry)) + 2 + (names.length > 0 ? 0 : entry.module.length + 9);
    if (budget < 0) break;
    modules.set(entry.module, [...names, label(entry)]);
    count++;
  }
  const lines = [...modules].map(([module, names]) => `- \`${module}\`: ${names.join(', ')}`);
  return { text: lines.sort().join('\n'), count };
}

export interface ApiListing {
  described: string;
  named: string;
  /** The number of entries that are described or named. */
  count: number;
}

/** Describes the first main entries, and reserves up to half of the budget to name the others. */
export function listApi(entries: readonly ApiEntry[], budget: number): ApiListing {
  const paragraphs = new Map<ApiEntry, string>();
  const forNames = Math.min(budget / 2, bytesOf(nameIndex(entries, budget).text));
  for (const entry of entries) {
    const { name, kind, description, isMain } = entry;
    // An NgModule without static methods is only named.
    if (!isMain || (kind === 'module' && !description.includes('\n'))) continue;
    const paragraph = `**${name}**: ${description}`;
    if (budget - bytesOf(paragraph) < forNames) break;
    budget -= bytesOf(paragraph);
    paragraphs.set(entry, paragraph);
  }
  const { text, count } = nameIndex(
    entries.filter((entry) => !paragraphs.has(entry)),
    budget,
  );
  const described = [...paragraphs.values()].join('\n\n');
  return { described, named: text, count: paragraphs.size + count };
}
