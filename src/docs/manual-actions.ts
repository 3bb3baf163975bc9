import type { ManualAction } from '../recipes/schema.js';
import { oneLine, shorten } from '../system/text.js';
import type { LibraryDocs } from './page.js';
import { passagesOf } from './sections.js';

const MOST_ACTIONS = 5;
const ASKS_A_PERSON = [
  /\b(get|obtain|create|generate|request|copy|need|needs|requires?)\b.{0,50}\b(api[ _-]?key|licen[cs]e key|site key|client id|client secret|dsn)\b/i,
  /\b(sign up|register) (for|at|on|with)\b.{0,60}\b(account|https?:|dashboard|console|free)/i,
  /\b(create|need|needs|requires?) an? (free |new )?([\w-]+ )?account\b/i,
  /\b(go to|open|visit|in|from) (the|your) ([\w-]+ ){0,3}(dashboard|admin console|developer console|cloud console)\b/i,
];
const DENIAL = /\b(no|not|never|without)\b|n['’]t\b/i;

export interface Quotation {
  source: string;
  sentence: string;
}

/** Sentences in the docs that send the reader for a key, an account or a dashboard. */
export function sentencesAskingAPerson({ sitePages, readme }: LibraryDocs): Quotation[] {
  const found = new Map<string, Quotation>();
  for (const { source, blocks } of [...sitePages, ...(readme ? [readme] : [])].flatMap(
    passagesOf,
  )) {
    const prose = blocks
      .filter(({ isCode }) => !isCode)
      .map(({ text }) =>
        text.replace(/```.*?```/gs, '').replace(/\[([^\]\n]*)\]\([^)\n]*\)/g, '$1'),
      );
    for (const part of prose.flatMap((text) => text.split(/(?<=[.!?])\s+|\n\s*(?:[-*]|\d+\.) /))) {
      const sentence = shorten(oneLine(part).replace(/^[-*>] /, ''), 300);
      const asks = ASKS_A_PERSON.some((pattern) => pattern.test(sentence));
      if (asks && !DENIAL.test(sentence)) found.set(sentence, { source, sentence });
    }
  }
  return [...found.values()].slice(0, MOST_ACTIONS);
}

export function actionsFromDocs(docs: LibraryDocs): ManualAction[] {
  return sentencesAskingAPerson(docs).map(({ source, sentence }) => ({
    when: `Before you use ${docs.name}`,
    what: `Its docs say: "${sentence}"`,
    errorIfSkipped: 'The part of the library that needs it fails when it is first used.',
    verification: `Follow that passage in ${source}, then use that part once.`,
  }));
}
