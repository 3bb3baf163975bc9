import { printable, shorten } from '../system/text.js';
import { diffOf, type DiffLine, type FileDiff, type FileVersions } from './diff.js';
import { counted } from './figures.js';
import { html, type Content, type Markup } from './markup.js';

const MAX_FILES = 60;
const MAX_LINES = 400;
const LONGEST_LINE = 500;
const SIGNS = { added: '+', removed: '−', context: '', hunk: '' };

function counts(lines: DiffLine[]): Markup {
  const tally = (['added', 'removed'] as const).map((kind) => {
    const count = lines.filter((line) => line.kind === kind).length;
    return count > 0 && html` <span class="${kind}">${SIGNS[kind]}${count}</span>`;
  });
  return html`<span class="counts">${tally}</span>`;
}

function row({ kind, text, number }: DiffLine): Markup {
  const code = shorten(printable(text).replaceAll('\n', '␍'), LONGEST_LINE);
  return html`<p class="${kind}" data-line="${number}"><code>${code}</code></p>`;
}

function remark({ lines, isBinary, isTooLarge }: FileDiff): string | false {
  if (isBinary) return 'A binary file. Its content is not shown.';
  if (isTooLarge) return 'Too many lines changed to compare them.';
  if (lines.length === 0) return 'No line changed.';
  const hidden = lines.length - MAX_LINES;
  return hidden > 0 && `Cut here: ${counted(hidden, 'more line')} not shown.`;
}

function fileDetails(file: FileDiff): Markup {
  const { path, change, isBinary, lines } = file;
  const tags = [change !== 'changed' && change, isBinary && 'binary'].filter(Boolean);
  const note = remark(file);
  return html`<details>
    <summary>
      <span class="path">
        <code>${path}</code>
        ${tags.map((tag) => html`<span class="tag">${tag}</span> `)}
      </span>
      ${counts(lines)}
    </summary>
    <div class="diff">${lines.slice(0, MAX_LINES).map(row)}</div>
    ${note && html`<p class="remark">${note}</p>`}
  </details>`;
}

export function changes(title: string, versions: readonly FileVersions[] = []): Content {
  const files = versions.map(diffOf);
  if (files.length === 0) return false;
  const hidden = files.length - MAX_FILES;
  return html`<section>
    <h4>
      ${title} <span class="quiet">${counted(files.length, 'file')}</span>
      ${counts(files.flatMap(({ lines }) => lines))}
    </h4>
    <div class="files">
      ${files.slice(0, MAX_FILES).map(fileDetails)}
      ${hidden > 0 && html`<p class="remark">Cut here: ${counted(hidden, 'more file')} not shown.</p>`}
    </div>
  </section>`;
}
