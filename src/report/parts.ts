import { html, type Content, type Markup } from './markup.js';
import type { Problem } from './report-data.js';
import type { ProofTerm, Term } from './wording.js';

export function anchorOf(libraryIndex: number): string {
  return `library-${libraryIndex + 1}`;
}

export function badge({ label, tone }: Term): Markup {
  return html`<span class="badge ${tone}">${label}</span>`;
}

/** Shows bars as well as words and color, so that a weak proof is never mistaken for a full one. */
export function proofMeter({ label, tone, level }: ProofTerm): Markup {
  const bars = [1, 2, 3].map((bar) => html`<i class="${bar <= level && 'reached'}"></i>`);
  return html`<span class="proof ${tone}"><span aria-hidden="true">${bars}</span>${label}</span>`;
}

export function list(kind: string, items: readonly Content[] = []): Content {
  const rows = items.map((item) => html`<li>${item}</li>`);
  return (
    rows.length > 0 &&
    html`<ul class="list ${kind}">
      ${rows}
    </ul>`
  );
}

/** Leaves out the facts that have no value. */
export function facts(entries: [name: string, value: Content][]): Content {
  const known = entries.filter(([, value]) => value);
  const rows = known.map(
    ([name, value]) =>
      html`<div>
        <dt>${name}</dt>
        <dd>${value}</dd>
      </div>`,
  );
  return rows.length > 0 && html`<dl class="facts">${rows}</dl>`;
}

export function problemBox({ code, message, hint, log }: Problem, tone: Term['tone']): Markup {
  const [first, ...output] = message.split('\n');
  return html`<div class="problem ${tone}">
    <p><strong>${first}</strong></p>
    ${output.length > 0 && html`<pre>${output.join('\n')}</pre>`}
    <p class="hint">${hint}</p>
    <p class="quiet"><code>${code}</code>${log && html` · log: <code>${log}</code>`}</p>
  </div>`;
}

/**
 * A checkbox enlarges the image, because the page has no script and browsers do not open links to
 * data URIs.
 */
export function screenshot(png: Buffer | undefined, caption: string, alt: string): Content {
  return (
    png &&
    html`<figure>
      <label>
        <input type="checkbox" />
        <img src="data:image/png;base64,${png.toString('base64')}" alt="${alt}" />
      </label>
      <figcaption>${caption}</figcaption>
    </figure>`
  );
}
