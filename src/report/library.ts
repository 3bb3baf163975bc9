import { appSection } from './app.js';
import { changes } from './changes.js';
import { duration, growth } from './figures.js';
import { html, type Content, type Markup } from './markup.js';
import { anchorOf, badge, facts, list, problemBox, proofMeter, screenshot } from './parts.js';
import type { LibraryReport, ReportData } from './report-data.js';
import { isUndone, outcomeOf, proofOf, recipeOf } from './wording.js';

function titled(title: string, content: Content): Content {
  return (
    content &&
    html`<section>
      <h4>${title}</h4>
      ${content}
    </section>`
  );
}

function proved(library: LibraryReport): Content {
  if (library.proof === 'none' && library.error) return false;
  const proof = proofOf(library);
  return html`<p>${proofMeter(proof)}</p>
    <p class="quiet">${proof.meaning}</p>
    ${list(library.proof === 'works' ? 'held' : 'dots', library.evidence)}`;
}

function stageTimes({ timings = {} }: LibraryReport): string {
  return Object.entries(timings)
    .flatMap(([stage, time]) => (time === undefined ? [] : `${stage}\u00a0${duration(time)}`))
    .join(' · ');
}

export function libraryCard(library: LibraryReport, index: number, report: ReportData): Markup {
  const { name, version, error, commit, bundleGrowth, picture } = library;
  const outcome = outcomeOf(library);
  const actions = report.openActions.filter((action) => action.library === name);
  const toDo = actions.map(({ what }) => what);
  const findings = [
    titled('What was proved', proved(library)),
    titled('Repairs', list('dots', library.repairs)),
    titled('Still to do', list('tasks', toDo)),
    titled('Notes', list('dots', library.notes)),
  ].filter(Boolean);
  const stack = findings.length > 0 && html`<div class="stack">${findings}</div>`;
  const caption = error ? 'When it failed' : 'In the production build';
  const figure = screenshot(picture, caption, `The app in the browser with ${name}`);
  return html`<article class="card library" id="${anchorOf(index)}">
    <header>
      <h3>${name} <span class="quiet">${version}</span></h3>
      ${badge(outcome)}
      <p class="quiet"><code>${library.package}</code> · ${recipeOf(library)}</p>
    </header>
    ${error && problemBox(error, outcome.tone)}
    ${(stack || figure) && html`<div class="columns">${stack}${figure}</div>`}
    ${appSection(library)}
    ${changes(isUndone(library) ? 'Tried and undone' : 'Changes', library.files)}
    ${facts([
      ['Initial bundle', bundleGrowth !== undefined && growth(bundleGrowth)],
      ['Commit', commit && html`<code>${commit.slice(0, 7)}</code>`],
      ['Time', stageTimes(library)],
    ])}
  </article>`;
}
