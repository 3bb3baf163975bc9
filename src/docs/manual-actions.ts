import type { ManualAction } from '../recipes/schema.js';
import { oneLine, shorten } from '../system/text.js';
import type { LibraryDocs, Page, SkippedPage } from './page.js';
import { passagesOf, topicOf, type Passage } from './sections.js';

const MAX_ACTIONS = 5;
const KEY = String.raw`(?:(?:api|licen[cs]e|site|secret|publishable|public|anon|access|subscription|product|activation|app|application|sdk|project)[ _-]?keys?|(?:api|personal access|project|licen[cs]e)[ _-]?tokens?|(?:client|app|application|measurement|tracking)[ _-]?(?:id|secret)s?|dsn|(?:commercial|paid|valid|enterprise) (?:licen[cs]e|subscription|plan))`;
// Code also gets these at run time, so they count only beside words that address a person.
const TOKEN = String.raw`(?:tokens?|keys?|credentials)`;
const PLACE = String.raw`(?:dashboard|(?:admin|developers?|customer|partner) portal|(?:admin|cloud|management|project) console|(?<!the |your |browser )developers? console|account (?:page|settings))`;
const ACCOUNT = String.raw`an? (?:[\w.-]+ ){0,3}(?:account|tenant)\b(?! (?:page|component|object|model|service|form|menu))`;
const REQUIRED = String.raw`(?:is|are|will be) (?:\w+ )?(?:required|needed|mandatory|necessary)`;

const MANUAL_ACTION = [
  String.raw`\b(?:get|obtain\w*|creat(?:e|ing)|generate|request|copy|needs?|requires?|receive|retrieve|acquire|grab|purchase|buy|apply for|must (?:\w+ )?(?:have|provide|set|pass|supply|specify|include))\b.{0,50}\b${KEY}\b`,
  String.raw`\b(?:provide|supply|enter|paste|add|set|pass|insert|replace\b.{1,40}\bwith) your (?:[\w-]+ ){0,3}(?:${KEY}|access token|${TOKEN} from)\b`,
  String.raw`\b(?:${KEY}|${ACCOUNT}|registration)\b.{0,40}\b${REQUIRED}`,
  String.raw`\b(?:you(?:['’]ll| will)?(?: also| first)? need|requires) (?:an? |your )?(?:[\w-]+ ){0,2}(?:access token|credentials)\b`,
  String.raw`^an? (?:[\w-]+ ){0,2}access token ${REQUIRED}`,
  String.raw`\b(?:must|ha(?:s|ve) to|needs? to) be (?:authenticated|authori[sz]ed|configured|initiali[sz]ed) (?:with|using)\b.{0,30}\b${KEY}\b`,
  // An item in a list of prerequisites.
  String.raw`^(?:${ACCOUNT}|an? (?:[\w.-]+ ){0,3}${KEY}\b)(?: *\(| (?:for|from|with|on|at) |\.?$)`,
  String.raw`\b${KEY}\b.{0,30}\b(?:must be (?:provided|set|supplied)|can be (?:found|obtained|created|generated))`,
  String.raw`(?:\bnot|n['’]t|\bcannot|\bfails?|\bnothing)\b.{0,40}\b(?:without|unless|until)\b.{0,30}\b(?:${KEY}|${ACCOUNT})`,
  String.raw`\b(?:get|obtain|create|generate|copy|find)\b.{0,40}\b${TOKEN}\b.{0,30}\b(?:under|in|from|at|on) (?:the |your )?(?:[\w-]+ ){0,2}(?:settings|account|profile|${PLACE})\b`,
  String.raw`\b(?:sign(?:ing)?[ -]?up|register)\b.{0,40}\b(?:(?:to|and) (?:get|obtain|receive)|for (?:free|${ACCOUNT})|(?:at|on) (?:https?:|\w+\.[a-z]{2,}\b)|${PLACE})`,
  String.raw`\bregister (?:an?|your) (?:new )?(?:app|application|site|domain|client)\b.{0,10}\b(?:in|with|at|on) (?!the (?:module|injector|root))`,
  String.raw`\b(?:create|open|needs?|requires?|must have|you(?: do not| don['’]t)?(?: already| yet)? have) ${ACCOUNT}`,
  String.raw`\b(?:go to|head (?:over )?to|log ?in to|sign in to|open|visit|in|from) (?:the|your) (?:[\w-]+ ){0,3}${PLACE}\b(?! (?:component|module|page|route|layout|example))`,
].map((source) => new RegExp(source, 'i'));
const DENIAL =
  /\bno (?:[\w-]+ ){0,4}(?:need|account|keys?|tokens?|licen[cs]e|sign.?up|registration)\b|(?:\bnot|n['’]t|\bnever|\bno longer) (?:\w+ )?(?:need|requir|have to|necessary)|^(?:(?!\bnot\b|n['’]t|cannot|fail|nothing).)*\bwithout (?:needing|having|requiring|creating|the need)/i;
// What the app's users do is not a task for its developer.
const ABOUT_OTHERS =
  /\b(?:users?|visitors?|customers?) (?:can|to|may|will|who) (?:\w+ )?(?:sign|register|create)|\bnewsletter\b/i;
// Most pages have none of these words, and need not be parsed.
const KEYWORDS = new RegExp(
  String.raw`${KEY}|access token|credentials|account|tenant|dashboard|portal|console(?!\.)|sign.{0,4}up|regist(?:er (?:an?|your|at|on|for|to|and|in)\b|ration)|${TOKEN} from|${TOKEN}.{0,60}(?:settings|profile)`,
  'i',
);

export interface Quotation {
  source: string;
  sentence: string;
}

function actionSentencesIn(prose: string): string[] {
  if (!KEYWORDS.test(prose)) return [];
  return prose
    .replace(/```.*?```/gs, '')
    .split(/(?<=[.!?])\s+|\n\s*(?:[-*]|\d+\.) |\n\s*\n|\n(?=\|)/)
    .filter((part) => KEYWORDS.test(part))
    .map((part) =>
      oneLine(part.slice(0, 2000).replace(/\[([^\]\n]*)\]\([^)\n]*\)/g, '$1')).replace(
        /^[-*>] /,
        '',
      ),
    )
    .filter((sentence) =>
      sentence
        .replace(/[*`]/g, '')
        .split(/;|\b(?:but|however)\b/i)
        .some(
          (clause) =>
            MANUAL_ACTION.some((pattern) => pattern.test(clause)) &&
            !DENIAL.test(clause) &&
            !ABOUT_OTHERS.test(clause),
        ),
    )
    .map((sentence) => shorten(sentence, 300));
}

function* everyPage({ sitePages, readme, otherPages }: LibraryDocs): Iterable<Page> {
  yield* sitePages;
  if (readme) yield readme;
  yield* otherPages?.() ?? [];
}

/** Finds the sentences that tell the reader to get a key or an account, or to visit a dashboard. */
export function manualActionSentences(docs: LibraryDocs): Quotation[] {
  const found = new Map<string, Quotation>();
  for (const page of everyPage(docs)) {
    if (found.size >= MAX_ACTIONS) break;
    if (actionSentencesIn(page.markdown).length === 0) continue;
    for (const { source, blocks } of passagesOf(page))
      for (const { text, isCode } of blocks)
        for (const sentence of isCode ? [] : actionSentencesIn(text))
          if (!found.has(sentence)) found.set(sentence, { source, sentence });
  }
  return [...found.values()].slice(0, MAX_ACTIONS);
}

function isAboutSetUp(url: string): boolean {
  const words = url.replace(/^\w+:\/\/[^/]*/, '').replace(/[^a-z]+/gi, ' ');
  return topicOf(words) === 'setup' || /\b(auth\w*|licen[cs]\w+|keys?|accounts?)\b/i.test(words);
}

/**
 * The pages that may name an action and were not read. It is undefined where the docs were searched
 * well enough to say that there is none.
 */
export function unsearchedDocs(
  { sitePages, readme, skipped }: LibraryDocs,
  passages: readonly Passage[],
): SkippedPage[] | undefined {
  const setUps = passages.filter(({ topic }) => topic === 'setup');
  const hasSitesSetUp = setUps.some(({ source }) => source !== readme?.source);
  const unread = skipped.filter(
    ({ url, isFault }) => !hasSitesSetUp || isFault || isAboutSetUp(url),
  );
  if (unread.length > 0) return unread;
  // A README with no code only points to docs elsewhere.
  const isReadmeAManual = passages.some(
    ({ source, blocks }) => source === readme?.source && blocks.some(({ isCode }) => isCode),
  );
  return sitePages.length > 0 || isReadmeAManual ? undefined : [];
}

export function actionsFromDocs(docs: LibraryDocs): ManualAction[] {
  return manualActionSentences(docs).map(({ source, sentence }) => ({
    when: `Before you use ${docs.name}`,
    what: `Its docs say: "${sentence}"`,
    errorIfSkipped: 'The part of the library that needs it fails when it is first used.',
    verification: `Follow that passage in ${source}, then use that part once.`,
  }));
}
