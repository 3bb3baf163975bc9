import type { IntegrateEvent } from '../run/options.js';
import {
  EXIT,
  type Failure,
  type LibraryResult,
  type OptionSummary,
  type Result,
  type Stage,
} from '../run/result.js';
import { appSummary, unopenedSummary } from '../report/app-wording.js';
import { counted, duration, size } from '../report/figures.js';
import { RECIPES } from '../report/wording.js';
import { shorten } from '../system/text.js';
import { ACTIONS_FILE } from '../workspace/records.js';

// A run's output as plain lines. The renderer colors each line's first character.

const OPTIONS_WIDTH = 74;

const TIMED_STAGES: [Stage, string][] = [
  ['install', 'installed'],
  ['configure', 'configured'],
  ['remove', 'undone'],
  ['build', 'built'],
];

function indented(lines: string[], depth: number = 2): string[] {
  return lines.flatMap((line) => line.split('\n')).map((line) => ' '.repeat(depth) + line);
}

function optionText({ name, value, choices = [] }: OptionSummary): string {
  const shown = typeof value === 'string' ? value : JSON.stringify(value);
  const others = shorten(choices.filter((choice) => choice !== value).join(', '), 50);
  if (value === undefined) return others ? `${name} (${others})` : name;
  return `${name}=${shown}${others ? ` (or ${others})` : ''}`;
}

function optionLines(library: string, options: OptionSummary[]): string[] {
  if (options.length === 0) return [];
  const rows: string[] = [];
  for (const text of options.map(optionText)) {
    const joined = `${rows.at(-1)} · ${text}`;
    if (rows.length > 0 && joined.length <= OPTIONS_WIDTH) rows[rows.length - 1] = joined;
    else rows.push(text);
  }
  return [`options, for --set ${library}.OPTION=VALUE:`, ...indented(rows)];
}

export function planLines({
  project,
  angularVersion,
  libraries,
  removes,
}: Extract<IntegrateEvent, { type: 'plan' }>): string[] {
  const entries = libraries.flatMap((library, index) => {
    const { name, version, requiredBy, steps = [], options = [], notes = [] } = library;
    const source = removes
      ? 'to be removed'
      : library.status === 'planned'
        ? RECIPES.get(library.recipe)
        : 'already integrated';
    const details = [
      ...steps.flatMap((step) => [
        `- ${step}`,
        ...(library.sources?.[step] ? [`    from ${library.sources[step]}`] : []),
      ]),
      ...optionLines(name, options),
      ...notes.map((note) => `note: ${note}`),
      ...library.manualActions.map(({ what }) => `by hand: ${what}`),
    ];
    const why = requiredBy ? `, needed by ${requiredBy}` : '';
    return [`${index + 1}. ${name} ${version} (${source}${why})`, ...indented(details, 3)];
  });
  return ['', `Plan for ${project} (Angular ${angularVersion})`, '', ...entries, ''];
}

function failureLines({ message, hint, log }: Failure): string[] {
  return [message, hint, ...(log ? [`Log: ${log}`] : [])];
}

function appLines({ app, status }: LibraryResult): string[] {
  const summary = app && status !== 'verified' ? appSummary(app) : '';
  return summary ? [`${app?.harms.length ? '▲' : '✓'} ${summary}`] : [];
}

/** The same pages are opened for every library, so this is printed only once. */
function pageLines({ libraries }: Result): string[] {
  const { app, status } = libraries.findLast((library) => library.app?.pages.length) ?? {};
  if (!app) return [];
  const unopened = unopenedSummary(app.notOpened);
  return [
    ...(status === 'verified' || status === 'broken'
      ? [`Opened ${counted(app.pages.length, 'page')} of the app.`]
      : []),
    ...(unopened.length > 0
      ? [
          'Not opened (name a page with --route, or sign in with --storage-state):',
          ...indented(unopened),
        ]
      : []),
  ];
}

export function libraryLines(library: LibraryResult): string[] {
  const { name, version, error, timings = {}, evidence = [], repairs = [], commit } = library;
  if (error) {
    const outcome =
      library.status === 'needs-input'
        ? 'needs input, rolled back'
        : library.status.replace('-', ' ');
    const details = error.code === 'interrupted' ? [] : failureLines(error);
    if (library.undone) details.push(`What was undone is kept in ${library.undone}`);
    return [`✖ ${name} ${version}  ${outcome}`, ...indented(details)];
  }

  const isRemoved = library.status === 'removed';
  const times = TIMED_STAGES.filter(([stage]) => stage in timings).map(
    ([stage, word]) => `${word} ${duration(timings[stage] ?? 0)}`,
  );
  const summary =
    library.status === 'verified'
      ? [library.proof]
      : [...times, isRemoved ? 'removed' : library.proof, commit?.slice(0, 7) ?? 'not committed'];
  return [
    `◆ ${name} ${version}  ${summary.join(' · ')}`,
    ...indented([
      ...evidence.map((claim) => `✓ ${claim}`),
      ...(library.notTried ? [`▲ ${library.notTried}`] : []),
      ...appLines(library),
      ...repairs.map((repair) => `repaired: ${repair}`),

      ...library.manualActions.map(({ what }) => `by hand: ${what}`),
    ]),
  ];
}

function bundleLines({ bundle }: Result): string[] {
  if (!bundle) return [];
  const { before, after } = bundle;
  const hasGrown = before !== undefined && size(before) !== size(after) && before < after;
  return [`The initial bundle ${hasGrown ? `grew from ${size(before)} to` : 'is'} ${size(after)}.`];
}

function countOutcomes({ libraries }: Result): string {
  const counts = new Map<string, number>();
  for (const { status } of libraries) counts.set(status, (counts.get(status) ?? 0) + 1);
  if (counts.size === 0) return 'No library is recorded.';
  const saved = libraries.flatMap(({ savedRecipe }) => savedRecipe ?? []);
  if (counts.has('planned') && saved.length > 0)
    return `This is only the plan. Edit and commit ${saved.join(', ')}, then run again.`;
  if (counts.has('planned')) return 'This is only the plan. Nothing was changed.';
  if (counts.size === 1 && counts.has('already-integrated')) return 'Nothing to do.';
  return `${[...counts].map(([status, count]) => `${count} ${status.replace('-', ' ')}`).join(', ')}.`;
}

export function closingLines(
  result: Result,
  summarize: (result: Result) => string = countOutcomes,
): string[] {
  const { error, exitCode, openActions } = result;
  const isUntouched = result.libraries.every(({ status }) => status === 'planned');
  const lines: string[] = [];
  if (error) {
    const isUnchanged =
      (exitCode === EXIT.refused || isUntouched) && error.code !== 'recovery-failed';
    const unchanged = result.recovered ? 'Nothing else was changed.' : 'Nothing was changed.';
    const hint = isUnchanged ? `${unchanged} ${error.hint}` : error.hint;
    const [first, ...rest] = failureLines({ ...error, hint })
      .join('\n')
      .split('\n');
    lines.push(`✖ ${first}`, ...indented(rest));
    if (!isUntouched && !isUnchanged) lines.push('', summarize(result));
  } else {
    if (exitCode === EXIT.interrupted)
      lines.push('✖ Interrupted. Run the same command again to go on.');

    lines.push(
      ...(result.timings.baseline === undefined ? [] : ['']),
      summarize(result),
      ...bundleLines(result),
      ...pageLines(result),
    );
  }
  const integrated = result.libraries.filter(({ status }) => status === 'integrated');
  const unproved = integrated.filter(({ proof }) => proof !== 'works').map(({ name }) => name);
  if (unproved.length > 0)
    lines.push(`Not shown to work, so try a first use yourself: ${unproved.join(', ')}.`);
  if (openActions.length > 0) {
    const items = openActions.map(
      ({ library, what }) => `[ ] ${library ? `${library}: ` : ''}${what}`,
    );
    lines.push('', `Still to do by hand (${ACTIONS_FILE}):`, ...indented(items));
  } else if (integrated.length > 0 && unproved.length === 0) {
    lines.push('Nothing is left to do by hand.');
  }
  if (result.report)
    lines.push(
      '',
      'The report, with screenshots, and its summary for a pull request:',
      ...indented([result.report, result.summary ?? '']),
    );
  return lines;
}
