import type { MemoryEntry } from '../memory/entry.js';
import type { ManualAction } from '../recipes/schema.js';
import { refuseNewer } from '../system/format-version.js';
import { renderTemplate } from '../system/own-package.js';
import { listed, oneLine, shellWord, shorten } from '../system/text.js';
import { codeIn } from './api/rank.js';
import { byUse, listApi } from './api/section.js';
import { readSummary, type ApiEntry } from './api/summary.js';
import { manualActionSentences, unsearchedDocs } from './manual-actions.js';
import type { LibraryDocs, Page } from './page.js';
import { passagesOf, TOPICS, type Passage, type Topic } from './sections.js';
import { renderChanges, renderOpening, type Setup } from './setup-text.js';

// Leaves room, under 60 kB, for the lines that say what was cut.
const MAX_BYTES = 55_000;
const MAX_QUOTED_BYTES = 48_000;
// The API is of the exact version, and is what a reader cannot guess.
const API_SHARES = 4;
const MAX_SAMPLES = 10;
const NOT_COVERED = 'The sources that were read do not cover this.';
const MAX_SOURCES = 12;
const MAX_CASES = 8;

const FORMAT_VERSION = 1;
/** Every line gets a quote prefix, so that fetched text cannot open a section or pass as ours. */
export function quote(text: string): string {
  return text.replace(/^/gm, '> ').replace(/^> $/gm, '>');
}

function short(text: string): string {
  return shorten(oneLine(text), 200);
}

export function renderSection(passages: Passage[], budget: number): string {
  const parts: string[] = [];
  const cut = new Set<string>();
  for (const { source, heading, blocks } of passages) {
    const credit = `From ${short(source)}${heading ? `, "${short(heading)}"` : ''}:`;
    const kept: string[] = [];
    let size = Buffer.byteLength(credit) + 4;
    for (const { text } of blocks) {
      const quoted = quote(text);
      const bytes = Buffer.byteLength(quoted) + 3;
      // Only whole blocks are kept, because half a code sample misleads.
      if (size + bytes > budget) break;
      kept.push(quoted);
      size += bytes;
    }
    if (kept.length < blocks.length)
      cut.add(heading && JSON.stringify(shorten(oneLine(heading), 40)));
    if (kept.length === 0) continue;
    parts.push(`${credit}\n\n${kept.join('\n>\n')}`);
    budget -= size;
  }
  const headings = listed([...cut].filter(Boolean), 5);
  if (cut.size > 0)
    parts.push(
      `The sources have more on this than fits here.${headings && ` Search them for ${headings}.`}`,
    );
  return parts.join('\n\n') || NOT_COVERED;
}

/** The package's API, prepared for a reference. */
interface Api {
  source: string;
  intro: string;
  /** Those worth listing, in order. */
  entries: ApiEntry[];
  total: number;
}

function apiOf(docs: LibraryDocs, pages: readonly Page[], setup: Setup): Api | undefined {
  const summary = docs.declarations && readSummary(docs.declarations.markdown);
  if (!docs.declarations || !summary) return undefined;
  const { example, steps, applied } = setup;
  const changes = applied?.changes.filter(({ file }) => file.endsWith('.ts')) ?? [];
  const imports = [example?.code ?? '', ...changes.map(({ text }) => text)].flatMap(
    // These are lines of a diff as well as whole files, so no parser would take them.
    (code) => code.match(/\bimport [^;]*? from /g) ?? [],
  );
  const calls = steps.flatMap((step) => step.match(/[\w$]+\(/g) ?? []);
  const inDocs = pages.flatMap(({ markdown }) => codeIn(markdown));
  return {
    source: docs.declarations.source,
    intro: summary.intro,
    entries: byUse(summary.entries, [...imports, ...calls], inDocs, docs.package),
    total: summary.entries.length,
  };
}

function howToSearch({ name, package: packageName, version }: LibraryDocs): string {
  const library = shellWord(short(`${name}@${version}`));
  return `To look up any name, run \`npx fam-integrate docs fetch ${library}\` and \`npx fam-integrate docs search NAME --library ${library}\`, or search the .d.ts files in node_modules/${short(packageName)}.`;
}

function renderApi(docs: LibraryDocs, api: Api, passages: Passage[], budget: number): string {
  const fromDocs = passages.length > 0 ? renderSection(passages, budget / 4) : '';
  const { described, named, count } = listApi(
    api.entries,
    budget - Buffer.byteLength(fromDocs) - 700,
  );
  const unlisted = api.total - count;
  return [
    `From ${short(api.source)}, what an app is likeliest to use first:`,
    ...[short(api.intro), described].filter(Boolean).map(quote),
    ...(named ? ['By name only, with the module to import each from:', quote(named)] : []),
    (unlisted > 0
      ? `${unlisted} more exports are left out: no docs mention them, or they did not fit. `
      : '') + howToSearch(docs),
    fromDocs,
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The code samples in the comments of the first entries. */
function samplesOf({ source, entries }: Api): Passage[] {
  return entries
    .flatMap(({ name, sample }): Passage[] => {
      const blocks = sample ? [{ text: sample, isCode: true }] : [];
      return sample ? [{ source, topic: 'usage', heading: name, trail: [name], blocks }] : [];
    })
    .slice(0, MAX_SAMPLES);
}

/** Each section gets a share of the budget, and what a short one leaves goes to the longer ones. */
function renderSections(
  render: (topic: Topic, budget: number) => string,
  budget: number,
): Record<Topic, string> {
  const sharesOf = (topic: Topic): number => (topic === 'api' ? API_SHARES : 1);
  const byLength = TOPICS.map((topic) => ({
    topic,
    length: render(topic, budget).length / sharesOf(topic),
  })).sort((a, b) => a.length - b.length);

  let shares = TOPICS.length - 1 + API_SHARES;
  const sections = byLength.map(({ topic }) => {
    const text = render(topic, (budget * sharesOf(topic)) / shares);
    budget -= Buffer.byteLength(text);
    shares -= sharesOf(topic);
    return [topic, text];
  });
  return Object.fromEntries(sections) as Record<Topic, string>;
}

function renderActions(
  docs: LibraryDocs,
  passages: readonly Passage[],
  actions: readonly ManualAction[],
): string {
  const lines = actions.map(({ when, what }) => `- ${oneLine(when)}: ${oneLine(what)}`);
  const quotations = manualActionSentences(docs);
  // An action that was made from a sentence of the docs is shown only as a quotation.
  const own = lines.filter((line) => !quotations.some(({ sentence }) => line.includes(sentence)));
  const parts = [
    ...own,
    ...quotations.map(({ source, sentence }) => `From ${short(source)}:\n\n${quote(sentence)}`),
  ];
  const unread = unsearchedDocs(docs, passages);
  if (unread === undefined) return parts.join('\n\n') || 'None.';
  const urls = listed(
    unread.map(({ url }) => short(url)),
    4,
  );
  const gap = urls === '' ? 'no page about its setup was read' : `these were not read: ${urls}`;
  const start =
    parts.length > 0 ? 'There may be more, since' : 'Not known. What was read names none, but';
  return [...parts, `${start} ${gap}${urls === '' ? '.' : ''}`].join('\n\n');
}

function renderCases(cases: readonly MemoryEntry[]): string {
  const quoted = cases.slice(0, MAX_CASES).map(({ version, angular, problem, cause, fix }) => {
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

/** A line for each version that the sources describe. */
function renderVersions(sources: readonly Page[], installed: string): string {
  const labelOf = ({ version }: Page): string => {
    if (version === undefined) return `the site's current version, which may not be ${installed}`;
    const isSame = `${installed}.`.startsWith(`${version}.`);
    return isSame ? short(version) : `${short(version)}, not ${installed}`;
  };
  return [...new Set(sources.map(labelOf))]
    .map((label) => {
      const own = sources.filter((page) => labelOf(page) === label);
      const names = listed(
        own.map(({ source }) => short(source)),
        MAX_SOURCES,
      );
      return `Describes ${label}: ${names}\n`;
    })
    .slice(0, 4)
    .join('');
}

function renderUnread({ skipped }: LibraryDocs): string {
  const lines = skipped
    .slice(0, MAX_SOURCES)
    .map(({ url, reason }) => `Not read: ${short(url)} (${short(reason)})\n`);
  const more = skipped.length - MAX_SOURCES;
  return lines.join('') + (more > 0 ? `Not read: ${more} more pages\n` : '');
}

/** The llms.txt reference: a header, then always the same sections. */
export function renderReference(
  docs: LibraryDocs,
  setup: Setup = { steps: [], actions: [] },
  generated: Date,
): string {
  const { declarations, description, readme } = docs;
  const summary = description && { source: 'package.json', markdown: short(description) };
  const pages = [...docs.sitePages, ...(readme ? [readme] : [])];
  const api = apiOf(docs, pages, setup);
  const passages: Passage[] = [
    ...(summary ? passagesOf(summary) : []),
    ...(declarations && !api ? passagesOf(declarations) : []).map((passage) => ({
      ...passage,
      topic: 'api' as const,
    })),
    ...pages.flatMap(passagesOf),
    ...(api ? samplesOf(api) : []),
  ];

  const sources = [...pages, ...(declarations ? [declarations] : [])];
  const frame = {
    name: docs.name,
    package: docs.package,
    version: oneLine(docs.version),
    angular: docs.angularMajor === undefined ? '' : `Angular: ${docs.angularMajor}\n`,
    sources:
      sources
        .slice(0, MAX_SOURCES)
        .map(({ source }) => short(source))
        .join('; ') || 'package.json alone',
    generated: generated.toISOString().slice(0, 10),
    versions: renderVersions(sources, short(docs.version)),
    unread: renderUnread(docs),
    opening: renderOpening(setup),
    changes: renderChanges(setup),
    seeExample: setup.example ? 'Start from the example in the Overview.\n\n' : '',
    cases: renderCases(setup.cases ?? []),
    actions: renderActions(docs, passages, setup.actions),
  };
  const budget = Math.min(
    MAX_QUOTED_BYTES,
    MAX_BYTES - Buffer.byteLength(Object.values(frame).join()),
  );
  const sections = renderSections((topic, ownBudget) => {
    const own = passages.filter((passage) => passage.topic === topic);
    return topic === 'api' && api
      ? renderApi(docs, api, own, ownBudget)
      : renderSection(own, ownBudget);
  }, budget);
  return renderTemplate('reference.llms.txt', { ...frame, ...sections });
}

export function refuseNewerReference(text: string | undefined, path: string): void {
  refuseNewer(path, /^Format: (\d+)/m.exec(text?.split('\n## ')[0] ?? '')?.[1], FORMAT_VERSION);
}
