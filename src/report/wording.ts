import { counted, growth, size } from './figures.js';
import type { LibraryReport, ReportData } from './report-data.js';

// The wording that the HTML report and the Markdown summary share.

export type Tone = 'good' | 'caution' | 'bad' | 'plain';

export interface Term {
  label: string;
  tone: Tone;
}

export interface ProofTerm extends Term {
  meaning: string;
  /** How many of the three levels were reached. */
  level: number;
}

const OUTCOMES = new Map<string, Term>([
  ['integrated', { label: 'Integrated', tone: 'good' }],
  ['removed', { label: 'Removed', tone: 'good' }],
  ['verified', { label: 'Verified', tone: 'good' }],
  ['already-integrated', { label: 'Already integrated', tone: 'plain' }],
  ['skipped', { label: 'Skipped', tone: 'caution' }],
  ['needs-input', { label: 'Needs input', tone: 'caution' }],
  ['rolled-back', { label: 'Rolled back', tone: 'bad' }],
  ['broken', { label: 'Broken', tone: 'bad' }],
]);

const PROOFS = new Map<string, ProofTerm>([
  [
    'works',
    {
      label: 'Works',
      tone: 'good',
      level: 3,
      meaning: 'Its own behavior was tested on the production build.',
    },
  ],
  [
    'loads',
    {
      label: 'Only loads',
      tone: 'caution',
      level: 2,
      meaning:
        'It was imported and the app started with no new error. What it does was not tested.',
    },
  ],
  [
    'builds',
    {
      label: 'Only builds',
      tone: 'caution',
      level: 1,
      meaning: 'The production build passed. Nothing more was checked.',
    },
  ],
  ['none', { label: 'No proof', tone: 'plain', level: 0, meaning: 'This run proved nothing.' }],
]);

export const RECIPES = new Map<string, string>([
  ['supplied', 'supplied recipe'],
  ['catalog', 'catalog recipe'],
  ['schematic', 'its own schematic'],
  ['docs', 'derived from its docs'],
  ['install-only', 'install only'],
]);

const GOALS = { add: 'integrated', remove: 'removed', verify: 'verified' } as const;

export function outcomeOf({ status }: LibraryReport): Term {
  return OUTCOMES.get(status) ?? { label: status, tone: 'plain' };
}

export function proofOf({ proof }: LibraryReport): ProofTerm {
  return PROOFS.get(proof) ?? { label: proof, tone: 'plain', level: 0, meaning: '' };
}

export function recipeOf({ recipe }: LibraryReport): string {
  return RECIPES.get(recipe) ?? recipe;
}

export function isUndone({ status }: LibraryReport): boolean {
  return status === 'rolled-back' || status === 'needs-input';
}

export function headline({ command, libraries, ok, error }: ReportData): string {
  const goal = GOALS[command];
  const tried = libraries.filter(({ status }) => status !== 'already-integrated');
  const done = tried.filter(({ status }) => status === goal).length;
  const all = counted(tried.length, 'library', 'libraries');
  if (!ok && (error || done === tried.length)) return 'The run did not finish';
  if (tried.length === 0) return 'Nothing to change';
  return done === tried.length ? `${all} ${goal}` : `${done} of ${all} ${goal}`;
}

/** What the headline leaves out: failures, weak proofs and manual actions. */
export function caveats({ libraries, openActions, ok }: ReportData): string {
  const failed = libraries.map(outcomeOf).filter(({ tone }) => ['bad', 'caution'].includes(tone));
  const failures = [...new Set(failed)].map(
    (term) => `${failed.filter((each) => each === term).length} ${term.label.toLowerCase()}`,
  );
  const untested = libraries.filter(
    ({ status, proof }) => ['integrated', 'verified'].includes(status) && proof !== 'works',
  ).length;
  return [
    failures.length > 0 && `${failures.join(', ')}.`,
    untested > 0 &&
      `${counted(untested, 'library is', 'libraries are')} in, but not shown to work.`,
    openActions.length > 0
      ? `${counted(openActions.length, 'action is', 'actions are')} left to do by hand.`
      : ok && untested === 0 && 'Nothing is left to do by hand.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function bundleChange({ before, after }: NonNullable<ReportData['bundle']>): string {
  if (before === undefined) return size(after);
  if (size(before) === size(after)) return `${size(after)} (${growth(after - before)})`;
  return `${size(before)} → ${size(after)} (${growth(after - before)})`;
}
