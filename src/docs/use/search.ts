import { join } from 'node:path';
import { Lexer } from 'marked';
import { oneLine, shorten } from '../../system/text.js';
import type { PageEntry } from '../cache/index-file.js';
import type { Cached } from '../cache/shelf.js';

const PAGES_LOOKED_INTO = 60;
const MOST_A_PAGE = 3;
const EXCERPT_CHARACTERS = 320;
const FILLERS = new Set(
  'a an and are can do does for how i in is it my of on or the to what with'.split(' '),
);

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
  text: string;
}

/** The words of a query, without the endings that docs may spell otherwise. */
export function termsOf(query: string): string[] {
  const words = query.toLowerCase().match(/[\p{L}\p{N}_$]+/gu) ?? [];
  const telling = words.filter((word) => !FILLERS.has(word));
  const stems = (telling.length > 0 ? telling : words).map((word) =>
    word.replace(/(?<=\p{L}{4})(?:ations?|ing|ed|es|s|e)$/u, ''),
  );
  return [...new Set(stems)].slice(0, 12);
}

/** Counts a term where it starts a word, or a part of a camelCase name. */
function countIn(text: string, lower: string, term: string): number {
  let count = 0;
  for (let at = lower.indexOf(term); at >= 0; at = lower.indexOf(term, at + term.length)) {
    const before = lower.charCodeAt(at - 1);
    if (!(before >= 97 && before <= 122) || text[at] !== lower[at]) count++;
  }
  return count;
}

function countsIn(text: string, terms: readonly string[]): number[] {
  const lower = text.toLowerCase();
  return terms.map((term) => countIn(text, lower, term));
}

/** BM25, weighted by the share of the query's terms that are there at all. */
function scoreOf(
  counts: readonly number[],
  relativeLength: number,
  rarity: readonly number[],
): number {
  const sum = counts.reduce(
    (total, count, at) =>
      total + ((rarity[at] ?? 0) * count * 2.2) / (count + 1.2 * (0.25 + 0.75 * relativeLength)),
    0,
  );
  return sum * (counts.filter(Boolean).length / counts.length) ** 2;
}

function sectionsOf(markdown: string): Section[] {
  const sections: Section[] = [{ heading: '', text: '' }];
  for (const token of new Lexer().blockTokens(markdown.slice(0, 500_000))) {
    if (token.type === 'heading')
      sections.push({ heading: oneLine(token.text as string), text: '' });
    else (sections.at(-1) as Section).text += token.raw.replace(/\]\(https?:[^)\s]*\)/g, ']');
  }
  return sections.filter(({ heading, text }) => heading !== '' || text.trim() !== '');
}

/** From the line that holds most of the terms. */
function excerptOf(text: string, terms: readonly string[]): string {
  const lines = text.split('\n').filter((line) => line.trim() !== '' && !/^\s*```/.test(line));
  const held = lines.map((line) => countsIn(line, terms).filter(Boolean).length);
  const best = held.indexOf(held.reduce((most, count) => Math.max(most, count), 0));
  const rest = oneLine(lines.slice(Math.max(best, 0), best + 8).join(' '));
  const first = Math.min(
    ...terms.map((term) => rest.toLowerCase().indexOf(term)).filter((at) => at >= 0),
  );
  const start = Number.isFinite(first) && first > EXCERPT_CHARACTERS / 2 ? first - 60 : 0;
  return shorten((start > 0 ? '…' : '') + rest.slice(start), EXCERPT_CHARACTERS);
}

/** Ranks pages, then the sections of the best. It reads the files themselves, so no index can go stale. */
export function search(entries: readonly Cached[], query: string, limit: number): SearchHit[] {
  const terms = termsOf(query);
  const all = entries.flatMap(({ shelf, index }) =>
    index.pages.map((page): Candidate => {
      const text = `${page.title}\n${page.title}\n${shelf.text(page)}`;
      return { shelf, index, page, counts: countsIn(text, terms), length: text.length };
    }),
  );
  const rarity = terms.map((_, at) =>
    Math.log(1 + all.length / (0.5 + all.filter(({ counts }) => counts[at]).length)),
  );
  const mean = all.reduce((sum, { length }) => sum + length, 0) / all.length;
  const best = all
    .map((candidate) => ({
      ...candidate,
      score: scoreOf(candidate.counts, candidate.length / mean, rarity),
    }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, Math.max(PAGES_LOOKED_INTO, limit));

  const byScore = (a: SearchHit, b: SearchHit): number => b.score - a.score;
  const hits = best.flatMap(({ shelf, index, page }) =>
    sectionsOf(shelf.text(page))
      .map(({ heading, text }): SearchHit => {
        const [inHeading, inTitle] = [countsIn(heading, terms), countsIn(page.title, terms)];
        const counts = countsIn(text, terms).map(
          (count, at) => count + 4 * (inHeading[at] ?? 0) + (inTitle[at] ?? 0),
        );
        const isPhrase =
          terms.length > 1 &&
          oneLine(`${heading} ${text}`).toLowerCase().includes(oneLine(query).toLowerCase());
        const score =
          scoreOf(counts, Math.max(text.length, 200) / 800, rarity) *
          (isPhrase ? 1.5 : 1) *
          (text.trim() === '' ? 0.3 : 1);
        const { name: library, version } = index;
        const file = join(shelf.directory, page.file);
        const excerpt = score > 0 ? excerptOf(text, terms) : '';
        return {
          library,
          version,
          title: page.title,
          heading,
          url: page.url,
          file,
          excerpt,
          score: Math.round(score * 1000) / 1000,
        };
      })
      .filter(({ score }) => score > 0)
      .sort(byScore)
      .slice(0, MOST_A_PAGE),
  );
  return hits.sort(byScore).slice(0, limit);
}
