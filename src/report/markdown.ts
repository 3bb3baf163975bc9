import { shorten } from '../system/text.js';
import { appSummary } from './app-wording.js';
import { growth } from './figures.js';
import { escapeForGitHub } from './markdown-text.js';
import type { LibraryReport, Problem, ReportData } from './report-data.js';
import { bundleChange, caveats, headline, outcomeOf, proofOf } from './wording.js';

const MAX_MESSAGE_LENGTH = 300;

function tableRow(cells: string[]): string {
  return `| ${cells.join(' | ')} |`;
}

function libraryRow(library: LibraryReport): string {
  const { name, version, bundleGrowth, commit = '' } = library;
  return tableRow([
    escapeForGitHub(`${name} ${version}`),
    escapeForGitHub(outcomeOf(library).label),
    escapeForGitHub(proofOf(library).label),
    bundleGrowth === undefined ? '' : growth(bundleGrowth),
    // A bare hash becomes a link to the commit.
    /^[\da-f]+$/.test(commit) ? commit.slice(0, 7) : escapeForGitHub(commit),
  ]);
}

function table(libraries: LibraryReport[]): string {
  if (libraries.length === 0) return '';
  return [
    tableRow(['Library', 'Outcome', 'Proof', 'Bundle', 'Commit']),
    tableRow(['---', '---', '---', '--:', '---']),
    ...libraries.map(libraryRow),
  ].join('\n');
}

function legend(libraries: LibraryReport[]): string {
  const proofs = [...new Set(libraries.map(proofOf))].filter(({ level }) => level > 0);
  return proofs.map(({ label, meaning }) => `_${label}:_ ${meaning}`).join(' ');
}

/** Leaves out tool output and the log path, which are specific to one machine. */
function problemText({ message, hint }: Problem): string {
  return `${shorten(message.split('\n')[0] ?? '', MAX_MESSAGE_LENGTH)} ${hint}`;
}

function about(library: string, text: string): string {
  return escapeForGitHub(library ? `${library}: ${text}` : text);
}

function section(title: string, items: string[], bullet: string = '-'): string {
  if (items.length === 0) return '';
  return `### ${title}\n\n${items.map((item) => `${bullet} ${item}`).join('\n')}`;
}

/** The report in short, for a pull request. */
export function markdownSummary(report: ReportData): string {
  const { libraries, bundle, error } = report;
  const fromEach = (pick: (library: LibraryReport) => string[] | undefined): string[] =>
    libraries.flatMap((library) => (pick(library) ?? []).map((text) => about(library.name, text)));
  const failures = fromEach((library) => library.error && [problemText(library.error)]);
  const actions = report.openActions.map(({ library, what }) => about(library, what));
  const evidence = fromEach((library) => library.evidence);
  const repairs = fromEach((library) => library.repairs);
  const blocks = [
    `## ${headline(report)}`,
    caveats(report),
    `In ${escapeForGitHub(report.project)}, on Angular ${escapeForGitHub(report.angularVersion)}.` +
      (bundle ? ` Initial bundle: ${bundleChange(bundle)}.` : ''),
    table(libraries),
    legend(libraries),
    section('What failed', error ? [escapeForGitHub(problemText(error)), ...failures] : failures),
    section('Evidence', evidence),
    section(
      'The app',
      fromEach(({ app, status }) =>
        app && status !== 'verified'
          ? [appSummary(app), ...app.harms.map(({ where, what }) => `${where}: ${what}`)].filter(
              Boolean,
            )
          : [],
      ),
    ),
    section('Repairs', repairs),
    section('Warnings', report.warnings.map(escapeForGitHub)),
    section('Still to do by hand', actions, '- [ ]'),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
