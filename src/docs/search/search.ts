import { join } from 'node:path';
import { markdownBlocks } from '../../system/markdown-blocks.js';
import { oneLine, shorten } from '../../system/text.js';
import type { PageEntry } from '../cache/index-file.js';
import type { Cached } from '../cache/cache-entry.js';
import {
  countPrefix,
  findTerm,
  isSignificant,
  withSpellingCorrected,
  termsOf,
  wordsIn,
  type Term,
} from './terms.js';

const MAX_PAGES_SEARCHED = 60;
const PAGES_FOR_SPELLING = 500;
const MAX_PER_PAGE = 3;
const EXCERPT_CHARACTERS = 320;
const NEAR_CHARACTERS = 30;
// Tuned with bench/search.mjs.
const WEIGHTS = {
  heading: 4,
  parents: 1,
  code: 0.6,
  near: 0.25,
  namesHeading: 0.3,
  coverage: 0.5,
  k: 1.6,
  b: 0.5,
};

export { termsOf };

export interface SearchHit {
  library: string;
  version: string;
  title: string;
  heading: string;
  url: string;
  file: string;
  excerpt: string;
  score: number;
}

interface Candidate extends Cached {
  page: PageEntry;
  counts: number[];
  length: number;
}

interface Section {
  heading: string;
  /** The headings above it. */
  parents: string;
  /** The whole text, and its prose and code separately. */
  text: string;
  prose: string;
  code: string;
}

export function sectionsOf(markdown: string): Section[] {
  const empty = { text: '', prose: '', code: '' };
  let current: Section = { heading: '', parents: '', ...empty };
  const sections = [current];
  const trail: string[] = [];
  for (const token of markdownBlocks(markdown)) {
    if (token.type === 'heading') {
      trail.length = (token.depth as number) - 1;
      current = { heading: oneLine(token.text as string), parents: trail.join(' '), ...empty };
      trail.push(current.heading);
      sections.push(current);
    } else {
      const text = token.raw.replace(/\]\(https?:[^)\s]*\)/g, ']');
      current.text += text;
      current[token.type === 'code' ? 'code' : 'prose'] += text;
    }
  }
  return sections.filter(({ heading, text }) => heading !== '' || text.trim() !== '');
}

/** An excerpt that starts at the line with the most terms. */
function excerptOf(text: string, terms: readonly Term[]): string {
  const lines = text.split('\n').filter((line) => line.trim() !== '' && !/^\s*```/.test(line));
  const held = lines.map((line) => terms.filter((term) => findTerm(line, term).count > 0).length);
  const best = held.indexOf(held.reduce((most, count) => Math.max(most, count), 0));
  const rest = oneLine(lines.slice(Math.max(best, 0), best + 8).join(' '));
  const first = Math.min(...terms.flatMap((term) => findTerm(rest, term).places[0] ?? []));
  const start = Number.isFinite(first) && first > EXCERPT_CHARACTERS / 2 ? first - 60 : 0;
  return shorten((start > 0 ? '…' : '') + rest.slice(start), EXCERPT_CHARACTERS);
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function saturated(count: number): number {
  return (count * (WEIGHTS.k + 1)) / (count + WEIGHTS.k);
}

function lengthFactor(relativeLength: number): number {
  return 1 - WEIGHTS.b + WEIGHTS.b * relativeLength;
}

/** BM25's sum, weighted by the share of the query that is there at all. */
function scoreOf(counts: readonly number[], rarity: readonly number[]): number {
  const share = counts.filter(Boolean).length / counts.length;
  const total = sum(counts.map((count, at) => (rarity[at] ?? 0) * saturated(count)));
  return total * share ** WEIGHTS.coverage;
}

/** The inverse document frequency of each term. */
function rarityOf(
  terms: readonly Term[],
  counted: readonly { counts: number[] }[],
  total: number,
): number[] {
  return terms.map(({ weight }, at) => {
    const holding = counted.filter(({ counts }) => counts[at]).length;
    return weight * Math.log(1 + (total - holding + 0.5) / (holding + 0.5));
  });
}

function countPages(entries: readonly Cached[], terms: readonly Term[]): Candidate[] {
  return entries.flatMap(({ cacheEntry, index }) =>
    index.pages.map((page): Candidate => {
      const text = `${page.title}\n${page.title}\n${cacheEntry.text(page)}`;
      const lower = text.toLowerCase();
      const counts = terms.map((term) => countPrefix(text, lower, term));
      return { cacheEntry, index, page, counts, length: text.length };
    }),
  );
}

function bestPages(all: readonly Candidate[], terms: readonly Term[], limit: number): Candidate[] {
  const rarity = rarityOf(terms, all, all.length);
  const mean = sum(all.map(({ length }) => length)) / all.length;
  return all
    .map((candidate) => {
      // A long page may hold the best section, so its length counts against it only a little.
      const factor = lengthFactor(Math.sqrt(candidate.length / mean));
      return {
        candidate,
        score: scoreOf(
          candidate.counts.map((count) => count / factor),
          rarity,
        ),
      };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, limit)
    .map(({ candidate }) => candidate);
}

/** A section's weighted term counts, and a factor for term proximity and heading match. */
function measure(
  { heading, parents, text, prose, code }: Section,
  title: string,
  terms: readonly Term[],
  meanLength: number,
): { counts: number[]; factor: number } {
  const name = heading || title;
  const above = parents.includes(title) || name === title ? parents : `${title} ${parents}`;
  const inProse = terms.map((term) => findTerm(`${name}\n${prose}`, term));
  const counts = terms.map(
    (term, at) =>
      ((inProse[at]?.count ?? 0) + WEIGHTS.code * findTerm(code, term).count) /
        lengthFactor(Math.max(text.length / meanLength, 0.3)) +
      WEIGHTS.heading * Math.min(1, findTerm(name, term).count) +
      WEIGHTS.parents * Math.min(1, findTerm(above, term).count),
  );
  const nearPairs = inProse.slice(1).filter(({ places }, at) => {
    const before = inProse[at]?.places.slice(0, 50) ?? [];
    return places.some((place) =>
      before.some((other) => Math.abs(place - other) < NEAR_CHARACTERS),
    );
  });
  // A heading that has nothing but the query's words is about just that. Parameters do not count.
  const words = wordsIn(name.replace(/\([^)]*\)/g, '')).filter(isSignificant);
  const named = words.filter((word) => terms.some((term) => findTerm(word, term).count === 1));
  const factor =
    (1 + (WEIGHTS.near * nearPairs.length) / Math.max(1, terms.length - 1)) *
    (1 + (WEIGHTS.namesHeading * named.length) / Math.max(1, words.length)) *
    (text.trim() === '' ? 0.5 : 1);
  return { counts, factor };
}

/** Ranks pages, then the sections of the best. It reads the files themselves, so no index can go stale. */
export function search(entries: readonly Cached[], query: string, limit: number): SearchHit[] {
  const asked = termsOf(query);
  let all = countPages(entries, asked);
  const terms = asked.map((term, at) => {
    if (all.some(({ counts }) => counts[at])) return term;
    const likely = new Set([...bestPages(all, asked, PAGES_FOR_SPELLING), ...all]);
    const some = [...likely].slice(0, PAGES_FOR_SPELLING);
    return withSpellingCorrected(
      term,
      some.map(({ cacheEntry, page }) => cacheEntry.text(page)),
    );
  });
  if (terms.some((term, at) => term !== asked[at])) all = countPages(entries, terms);

  const sections = bestPages(all, terms, Math.max(MAX_PAGES_SEARCHED, limit)).flatMap((candidate) =>
    sectionsOf(candidate.cacheEntry.text(candidate.page)).map((section) => ({
      candidate,
      section,
    })),
  );
  const meanLength = Math.max(
    200,
    sum(sections.map(({ section }) => section.text.length)) / sections.length,
  );
  const measured = sections.map((one) => ({
    ...one,
    ...measure(one.section, one.candidate.page.title, terms, meanLength),
  }));
  const rarity = rarityOf(terms, measured, measured.length);
  const taken = new Map<Candidate, number>();
  return measured
    .map((one) => ({ ...one, score: scoreOf(one.counts, rarity) * one.factor }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .filter(({ candidate }) => {
      const count = (taken.get(candidate) ?? 0) + 1;
      taken.set(candidate, count);
      return count <= MAX_PER_PAGE;
    })
    .slice(0, limit)
    .map(({ candidate: { cacheEntry, index, page }, section, score }) => ({
      library: index.name,
      version: index.version,
      title: page.title,
      heading: section.heading,
      url: page.url,
      file: join(cacheEntry.directory, page.file),
      excerpt: excerptOf(section.text, terms),
      score: Math.round(score * 1000) / 1000,
    }));
}
