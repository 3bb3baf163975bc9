// Compares docs search with MiniSearch on real docs. With --tuning, it shows only the tuning half
// of the questions.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import MiniSearch from 'minisearch';
import { stemmer } from 'stemmer';
import { extractHtml } from '../dist/src/docs/extract/html-page.js';
import { extractText } from '../dist/src/docs/extract/text-page.js';
import { splitFull } from '../dist/src/docs/find/llms.js';
import { search, sectionsOf } from '../dist/src/docs/search/search.js';
import { CORPUS } from '../scripts/lib/commands.mjs';
import { HELD_OUT, TUNING } from './search-questions.mjs';

if (!existsSync(CORPUS)) {
  console.error(`There is no corpus at ${CORPUS}. docs/contributing.md says how to get it.`);
  process.exit(1);
}

const STOP_WORDS = new Set(
  'a an and are as at be by can do does for from how i in into is it my of on or should that the this to was what when where which with'.split(
    ' ',
  ),
);

function pagesIn(file) {
  const raw = {
    url: new URL(`https://example.com/${file}`),
    body: readFileSync(join(CORPUS, file)),
  };
  if (file.endsWith('.html')) return [extractHtml({ ...raw, contentType: 'text/html' })];
  const parts = file.startsWith('llms/') ? splitFull(String(raw.body)) : [{ text: raw.body }];
  return parts.map(({ text }) =>
    extractText({ ...raw, contentType: 'text/markdown', body: Buffer.from(text) }),
  );
}

const below = (folder) =>
  readdirSync(join(CORPUS, folder), { recursive: true })
    .filter((path) => /\.(mdx?|html)$/.test(path))
    .map((path) => `${folder}/${path.replaceAll('\\', '/')}`);
const pages = [...below('guides'), ...below('sites'), 'llms/atemporal.txt', 'llms/sinon-full.txt']
  .flatMap((url) => pagesIn(url).map(({ title, markdown }) => ({ url, title, markdown })))
  .map((page, at) => ({ ...page, file: `${at}.md` }));

const plain = (text) => text.replace(/[`*\\]/g, '');

/** A page's title counts for any of its sections only where the page is about one thing, as in sinon's API. */
function isRight({ url, heading, title }, answers) {
  const names = url.includes('sinon') ? [heading, title] : [heading || title];
  return names.some((name) => answers.includes(`${url}#${plain(name)}`));
}

function score(find, questions) {
  const ranks = questions.map(
    ({ question, answers }) =>
      find(question)
        .slice(0, 10)
        .findIndex((hit) => isRight(hit, answers)) + 1,
  );
  const within = (limit) => ranks.filter((rank) => rank > 0 && rank <= limit).length;
  const mrr = ranks.reduce((sum, rank) => sum + (rank && 1 / rank), 0) / ranks.length;
  return { of: ranks.length, first: within(1), 'top 3': within(3), MRR: Number(mrr.toFixed(3)) };
}

/** Every combination of these choices. */
function grid(choices) {
  return Object.entries(choices).reduce(
    (all, [key, values]) => all.flatMap((one) => values.map((value) => ({ ...one, [key]: value }))),
    [{}],
  );
}

/** MiniSearch over the same sections, with the settings that do best on the tuning half. */
function tunedMiniSearch() {
  const sections = pages
    .flatMap(({ url, title, markdown }) =>
      sectionsOf(markdown).map(({ heading, text }) => ({ url, title, heading, text })),
    )
    .map((section, id) => ({ ...section, id }));
  const candidates = grid({ stems: [false, true], splitsNames: [false, true] }).flatMap(
    (indexing) => {
      const index = new MiniSearch({
        fields: ['title', 'heading', 'text'],
        storeFields: ['url', 'title', 'heading'],
        tokenize: (text) => text.match(/[\p{L}\p{N}]+/gu) ?? [],
        processTerm: (term) => {
          const parts = indexing.splitsNames ? term.split(/(?<=[a-z])(?=[A-Z])/) : [];
          return [...new Set([term, ...parts].map((word) => word.toLowerCase()))]
            .filter((word) => !STOP_WORDS.has(word))
            .map((word) => (indexing.stems ? stemmer(word) : word));
        },
      });
      index.addAll(sections);
      const choices = {
        heading: [1, 2, 4],
        title: [0.3, 1],
        prefix: [false, true],
        fuzzy: [0, 0.2],
        b: [0.4, 0.7],
      };
      return grid(choices).map((own) => {
        const { heading, title, prefix, fuzzy, b } = own;
        const options = { boost: { heading, title }, prefix, fuzzy, bm25: { k: 1.2, b, d: 0.5 } };
        const find = (question) => index.search(question, options);
        return { find, settings: { ...indexing, ...own }, mrr: score(find, TUNING).MRR };
      });
    },
  );
  return candidates.sort((a, b) => b.mrr - a.mrr)[0];
}

const cacheEntry = { directory: '', text: ({ markdown }) => markdown };
const ours = (question) =>
  search([{ cacheEntry, index: { name: '', version: '', pages } }], question, 10);
const miniSearch = tunedMiniSearch();
console.log('MiniSearch:', JSON.stringify(miniSearch.settings));

const halves = process.argv.includes('--tuning')
  ? { tuning: TUNING }
  : { tuning: TUNING, 'held out': HELD_OUT };
const rows = Object.entries(halves).flatMap(([half, questions]) => [
  { half, engine: 'ours', ...score(ours, questions) },
  { half, engine: 'MiniSearch', ...score(miniSearch.find, questions) },
]);
console.table(rows);
process.exitCode = rows.at(-2).MRR > rows.at(-1).MRR ? 0 : 1;
