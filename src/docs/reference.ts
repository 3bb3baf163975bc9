import type { Entry } from '../memory/entry.js';
import type { ManualAction } from '../recipes/schema.js';
import { refuseNewer } from '../system/format-version.js';
import { renderTemplate } from '../system/own-package.js';
import { oneLine, shorten } from '../system/text.js';
import type { LibraryDocs } from './page.js';
import { sentencesAskingAPerson } from './manual-actions.js';
import { passagesOf, TOPICS, type Passage, type Topic } from './sections.js';

// With the header, the steps and the actions, a reference stays under 60 kB.
const MOST_QUOTED_BYTES = 42_000;
const NOT_COVERED = 'The sources that were read do not cover this.';
const MOST_SOURCES = 12;
const MOST_CASES = 8;

const FORMAT_VERSION = 1;
/** Every line is marked, so fetched text can open no section and speak only as a quotation. */
export function quote(text: string): string {
  return text.replace(/^/gm, '> ').replace(/^> $/gm, '>');
}

function short(text: string): string {
  return shorten(oneLine(text), 200);
}

export function renderSection(passages: Passage[], room: number): string {
  const parts: string[] = [];
  let isCut = false;
  for (const { source, heading, blocks } of passages) {
    const credit = `From ${short(source)}${heading ? `, "${short(heading)}"` : ''}:`;
    const kept: string[] = [];
    let size = Buffer.byteLength(credit) + 4;
    for (const { text } of blocks) {
      const quoted = quote(text);
      const bytes = Buffer.byteLength(quoted) + 3;
      // Whole blocks only: half a code sample misleads.
      if (size + bytes > room) break;
      kept.push(quoted);
      size += bytes;
    }
    isCut ||= kept.length < blocks.length;
    if (kept.length === 0) continue;
    parts.push(`${credit}\n\n${kept.join('\n>\n')}`);
    room -= size;
  }
  if (isCut) parts.push('The sources have more on this than fits here.');
  return parts.join('\n\n') || NOT_COVERED;
}

/** Each section gets an equal share, and what a short one leaves goes to the longer ones. */
function renderSections(passages: Passage[]): Record<Topic, string> {
  const byLength = TOPICS.map((topic) => {
    const own = passages.filter((passage) => passage.topic === topic);
    return { topic, own, length: renderSection(own, MOST_QUOTED_BYTES).length };
  }).sort((a, b) => a.length - b.length);

  let room = MOST_QUOTED_BYTES;
  const sections = byLength.map(({ topic, own }, index) => {
    const text = renderSection(own, room / (TOPICS.length - index));
    room -= Buffer.byteLength(text);
    return [topic, text];
  });
  return Object.fromEntries(sections) as Record<Topic, string>;
}

function renderActions(docs: LibraryDocs, actions: readonly ManualAction[]): string {
  const parts = [
    ...actions.map(({ when, what }) => `- ${oneLine(when)}: ${oneLine(what)}`),
    ...sentencesAskingAPerson(docs).map(
      ({ source, sentence }) => `From ${short(source)}:\n\n${quote(sentence)}`,
    ),
  ];
  if (parts.length > 0) return parts.join('\n\n');
  const wasSearched = docs.sitePages.length > 0 || (docs.readme && docs.skipped.length === 0);
  if (wasSearched) return 'None.';
  return docs.readme
    ? "Not known. The package's README names none, but the site was not read."
    : 'Not known: no documentation could be read.';
}

function renderCases(cases: readonly Entry[]): string {
  const quoted = cases.slice(0, MOST_CASES).map(({ version, angular, problem, cause, fix }) => {
    const fields = {
      Version: version,
      Angular: angular,
      Problem: problem,
      'Root Cause': cause,
      Fix: fix,
    };
    const lines = Object.entries(fields).filter(([, text]) => text !== '');
    return quote(
      lines.map(([label, text]) => `${label}: ${shorten(oneLine(text), 300)}`).join('\n'),
    );
  });
  return quoted.length > 0 ? `\n\nKnown edge cases:\n\n${quoted.join('\n\n')}` : '';
}

/** What the recipe does in this workspace, and leaves to a person. */
export interface Setup {
  steps: readonly string[];
  actions: readonly ManualAction[];
  /** From team memory and the shipped edge cases. */
  cases?: readonly Entry[];
}

/** The llms.txt reference: a header, then always the same sections. */
export function renderReference(
  docs: LibraryDocs,
  { steps, actions, cases = [] }: Setup = { steps: [], actions: [] },
  generated: Date,
): string {
  const { declarations, description, readme } = docs;
  const summary = description && { source: 'package.json', markdown: short(description) };
  const pages = [...docs.sitePages, ...(readme ? [readme] : [])];
  const passages: Passage[] = [
    ...(summary ? passagesOf(summary) : []),
    ...(declarations ? passagesOf(declarations) : []).map((passage) => ({
      ...passage,
      topic: 'api' as const,
    })),
    ...pages.flatMap(passagesOf),
  ];

  const sources = [...pages, ...(declarations ? [declarations] : [])].slice(0, MOST_SOURCES);

  return renderTemplate('reference.llms.txt', {
    name: docs.name,
    package: docs.package,
    version: oneLine(docs.version),
    angular: docs.angularMajor === undefined ? '' : `Angular: ${docs.angularMajor}\n`,
    sources: sources.map(({ source }) => short(source)).join('; ') || 'package.json alone',
    generated: generated.toISOString().slice(0, 10),
    unread: docs.skipped
      .slice(0, MOST_SOURCES)
      .map(({ url, reason }) => `Not read: ${short(url)} (${short(reason)})\n`)
      .join(''),
    ...renderSections(passages),
    steps:
      steps.length > 0
        ? `\n\nThe recipe for this workspace:\n\n${steps.map((step) => `- ${short(step)}`).join('\n')}`
        : '',
    cases: renderCases(cases),
    actions: renderActions(docs, actions),
  });
}

export function refuseNewerReference(text: string | undefined, path: string): void {
  refuseNewer(path, /^Format: (\d+)/m.exec(text?.split('\n## ')[0] ?? '')?.[1], FORMAT_VERSION);
}
