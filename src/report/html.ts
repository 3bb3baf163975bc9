import { createHash } from 'node:crypto';
import { OWN_NAME, OWN_VERSION, ownFile, renderTemplate } from '../system/own-package.js';
import { libraryCard } from './library.js';
import { html, type Content } from './markup.js';
import { overview, reportHeader } from './overview.js';
import { screenshot } from './parts.js';
import type { ReportData } from './report-data.js';
import { headline } from './wording.js';

const SHEETS = ['page.css', 'parts.css', 'diff.css'];

function styles(): string {
  const sheets = SHEETS.map((name) => ownFile(`templates/report/${name}`));
  // The browser hashes the style with LF line endings, whatever git checked out.
  return sheets.join('\n').replaceAll('\r\n', '\n');
}

function beforeAndAfter({ before, after, project }: ReportData): Content {
  if (!before && !after) return false;
  return html`<section class="chapter">
    <h2>${before && after ? 'The app before and after' : 'The app'}</h2>
    <div class="columns">
      ${screenshot(before, 'Before', `${project} before this run`)}
      ${screenshot(after, 'After', `${project} after this run`)}
    </div>
  </section>`;
}

function libraryCards(report: ReportData): Content {
  if (report.libraries.length === 0) return false;
  return html`<section class="chapter">
    <h2>Libraries</h2>
    ${report.libraries.map((library, index) => libraryCard(library, index, report))}
  </section>`;
}

/** One page that runs no script and needs no other file. */
export function htmlReport(report: ReportData): string {
  const style = styles();
  const body = html`${reportHeader(report)}
    <main>${overview(report)}${beforeAndAfter(report)}${libraryCards(report)}</main>
    <footer class="quiet">Written by ${OWN_NAME} ${OWN_VERSION}</footer>`;
  return renderTemplate('report/page.html', {
    title: html`${report.project}: ${headline(report)}`.toString(),
    styleHash: createHash('sha256').update(style).digest('base64'),
    style,
    body: body.toString(),
  });
}
