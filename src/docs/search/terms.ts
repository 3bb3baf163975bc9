import { stemmer } from 'stemmer';

const MAX_TERMS = 12;
// A word that only starts like a term, as `colorful` does like `color`, counts for this much.
const PREFIX_WEIGHT = 0.4;
const PART_WEIGHT = 0.35;
const STOP_WORDS = new Set(
  `a an and are as at be by can could did do does for from get how i in into is it its let make me my
  of on or should that the there this to was we what when where which why will with would you your`.split(
    /\s+/,
  ),
);

/** A word of a query. */
export interface Term {
  word: string;
  stem: string;
  /** What every form of the word starts with. */
  prefix: string;
  weight: number;
}

function termFor(word: string, weight: number): Term {
  const stem = stemmer(word);
  let length = 0;
  while (length < stem.length && stem[length] === word[length]) length++;
  return { word, stem, prefix: word.slice(0, length) || word, weight };
}

/** The words of a text in lower case, with each camelCase name in its parts. */
export function wordsIn(text: string): string[] {
  return (
    text
      .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

export function isSignificant(word: string): boolean {
  return !STOP_WORDS.has(word);
}

/** The significant words of a query, and at a lower weight the parts of its camelCase names. */
export function termsOf(query: string): Term[] {
  const words = query.match(/[\p{L}\p{N}]+/gu) ?? [];
  const significant = words.filter((word) => isSignificant(word.toLowerCase()));
  const whole = (significant.length > 0 ? significant : words).map((word) =>
    termFor(word.toLowerCase(), 1),
  );
  const parts = significant.flatMap(wordsIn).filter(isSignificant);
  const all = [...whole, ...parts.map((part) => termFor(part, PART_WEIGHT))];
  return all
    .filter((term, at) => all.findIndex(({ stem }) => stem === term.stem) === at)
    .slice(0, MAX_TERMS);
}

function isLetter(code: number): boolean {
  return code >= 97 && code <= 122;
}

/** Calls back for each word, or part of a camelCase name, that starts with a prefix. */
function forEachStart(
  text: string,
  lower: string,
  prefix: string,
  visit: (at: number) => void,
): void {
  for (let at = lower.indexOf(prefix); at >= 0; at = lower.indexOf(prefix, at + prefix.length)) {
    const isStart = !isLetter(prefix.charCodeAt(0)) || !isLetter(lower.charCodeAt(at - 1));
    if (isStart || text[at] !== lower[at]) visit(at);
  }
}

/** A fast, approximate count for whole pages. */
export function countPrefix(text: string, lower: string, { prefix }: Term): number {
  let count = 0;
  forEachStart(text, lower, prefix, () => count++);
  return count;
}

function wordAt(text: string, lower: string, at: number, known: number): string {
  let end = at + known;
  while (isLetter(text.charCodeAt(end))) end++;
  return lower.slice(at, end);
}

/** The positions of a term in a text, and its weighted count. */
export function findTerm(text: string, term: Term): { count: number; places: number[] } {
  const lower = text.toLowerCase();
  const found = { count: 0, places: [] as number[] };
  forEachStart(text, lower, term.prefix, (at) => {
    const word = wordAt(text, lower, at, term.prefix.length);
    const isSame = word === term.word || word === term.prefix || stemmer(word) === term.stem;
    // Too many words start with any three letters.
    if (!isSame && term.prefix.length < 4) return;
    found.count += isSame ? 1 : PREFIX_WEIGHT;
    found.places.push(at);
  });
  return found;
}

/** Whether two words differ by one added, dropped or changed letter, or by two swapped ones. */
function isOneEditApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const isSame = (skipA: number, skipB: number): boolean =>
    a.slice(at + skipA) === b.slice(at + skipB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && isSame(2, 2);
  return isSame(1, 1) || isSame(1, 0) || isSame(0, 1) || isSwap;
}

/** Replaces a word that no page has with the commonest word that is one edit away. */
export function withSpellingCorrected(term: Term, texts: Iterable<string>): Term {
  if (term.word.length < 5) return term;
  const counts = new Map<string, number>();
  for (const text of texts) {
    const lower = text.toLowerCase();
    forEachStart(text, lower, term.word.slice(0, 2), (at) => {
      const word = wordAt(text, lower, at, 2);
      if (isOneEditApart(word, term.word)) counts.set(word, (counts.get(word) ?? 0) + 1);
    });
  }
  const [best] = [...counts].sort(([, a], [, b]) => b - a);
  return best ? termFor(best[0], term.weight * 0.7) : term;
}
