import { duration, growth } from './figures.js';
import { html, type Content, type Markup } from './markup.js';
import { anchorOf, badge, facts, list, problemBox, proofMeter } from './parts.js';
import type { LibraryReport, ReportData } from './report-data.js';
import { bundleChange, caveats, headline, outcomeOf, proofOf } from './wording.js';

const DATE_FORMAT: Intl.DateTimeFormatOptions = {
  day: 'numeric',
  month: 'short',
  year: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  timeZoneName: 'short',
};

export function reportHeader(report: ReportData): Markup {
  const { project, command, date, bundle, ok } = report;
  const shownDate = date.toLocaleString('en-GB', DATE_FORMAT);
  return html`<header class="verdict">
    <p class="quiet"><strong>${project}</strong> · <code>fam-integrate ${command}</code></p>
    <h1 class="${ok ? 'good' : 'bad'}">${headline(report)}</h1>
    <p class="lead">${caveats(report)}</p>
    ${facts([
      ['Angular', report.angularVersion],
      ['Initial bundle', bundle && bundleChange(bundle)],
      ['Took', duration(report.milliseconds)],
      ['Date', html`<time datetime="${date.toISOString()}">${shownDate}</time>`],
    ])}
  </header>`;
}

function outcomeRow(library: LibraryReport, index: number): Markup {
  const { name, version, bundleGrowth } = library;
  return html`<tr>
    <th scope="row">
      <a href="#${anchorOf(index)}">${name}</a> <span class="quiet">${version}</span>
    </th>
    <td>${badge(outcomeOf(library))}</td>
    <td>${proofMeter(proofOf(library))}</td>
    <td>${bundleGrowth !== undefined && growth(bundleGrowth)}</td>
  </tr>`;
}

function outcomeTable({ libraries }: ReportData): Content {
  const isMeasured = libraries.some(({ bundleGrowth }) => bundleGrowth !== undefined);
  return (
    libraries.length > 0 &&
    html`<div class="card outcomes">
      <table aria-label="Outcome by library">
        <thead>
          <tr>
            <th scope="col">Library</th>
            <th scope="col">Outcome</th>
            <th scope="col">Proof</th>
            ${isMeasured ? html`<th scope="col">Bundle</th>` : html`<td></td>`}
          </tr>
        </thead>
        <tbody>
          ${libraries.map(outcomeRow)}
        </tbody>
      </table>
    </div>`
  );
}

function panel(title: string, content: Content): Content {
  return (
    content &&
    html`<section class="card panel">
      <h2>${title}</h2>
      ${content}
    </section>`
  );
}

export function overview(report: ReportData): Content {
  const actions = report.openActions.map(
    ({ library, what }) => html`${library && html`<strong>${library}:</strong> `}${what}`,
  );
  return [
    report.error && problemBox(report.error, 'bad'),
    outcomeTable(report),
    panel('Still to do by hand', list('tasks', actions)),
    panel('Warnings', list('warnings', report.warnings)),
  ];
}
