import type { ComparedPage, TargetResult } from '../compare/comparison.js';
import { appSummary, unopenedSummary } from './app-wording.js';
import { html, type Content } from './markup.js';
import { badge, list, screenshot } from './parts.js';
import type { LibraryReport } from './report-data.js';

const MAX_LISTED = 100;

function sideBySide(
  { route, verdict, before = '', after = '' }: ComparedPage,
  { pagePictures }: LibraryReport,
): Content {
  if (!pagePictures?.has(after)) return false;
  const term =
    verdict === 'harmed'
      ? ({ label: 'Harmed', tone: 'bad' } as const)
      : ({ label: 'Restyled', tone: 'plain' } as const);
  return html`<div class="compared">
    <p><code>${route}</code> ${badge(term)}</p>
    <div class="columns">
      ${screenshot(pagePictures.get(before), 'Before', `${route} before`)}
      ${screenshot(pagePictures.get(after), 'After', `${route} after`)}
    </div>
  </div>`;
}

function skippedTargetLines({ name, outcome, reason }: TargetResult): string[] {
  if (outcome === 'passed' || outcome === 'failed') return [];
  return [
    `${name}: ${outcome === 'failed-before' ? 'It failed before any change.' : 'It did not run.'} ${reason ?? ''}`,
  ];
}

function collapsible(title: string, items: readonly Content[]): Content {
  return (
    items.length > 0 &&
    html`<details class="folded">
      <summary>${title}</summary>
      ${list('dots', items)}
    </details>`
  );
}

/**
 * The report section on the user's app, with before and after screenshots of the pages that
 * changed.
 */
export function appSection(library: LibraryReport): Content {
  const { app } = library;
  if (!app || (library.status === 'verified' && app.harms.length === 0)) return false;
  const harms = app.harms.map(
    ({ where, what, cause }) =>
      html`<code>${where}</code> ${what} <span class="quiet">${cause}</span>`,
  );
  const pages = ['harmed', 'restyled'].flatMap((wanted) =>
    app.pages.filter(({ verdict }) => verdict === wanted),
  );
  return html`<section class="stack">
    <div>
      <h4>Your app</h4>
      <p>${appSummary(app) || 'Nothing was compared.'}</p>
      ${list('warnings', harms)}
    </div>
    ${pages.map((page) => sideBySide(page, library))}
    ${collapsible(
      'Every page',
      app.pages.map(({ route, verdict }) => html`<code>${route}</code> ${verdict}`),
    )}
    ${collapsible('Left out', [...unopenedSummary(app.notOpened, MAX_LISTED), ...app.targets.flatMap(skippedTargetLines)])}
  </section>`;
}
