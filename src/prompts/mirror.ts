import type { Style, Styled, View } from './screen.js';

const SPARE_ROWS = 3;
const SHOW_CURSOR = '\x1b[?25h';
const HIDE_CURSOR = '\x1b[?25l';
const WIDE = /\p{Emoji_Presentation}|[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uff01-\uff60]/gu;

function codesOf({ color, bold, dim, underline, highlighted }: Style): string {
  const codes = [bold && 1, dim && 2, underline && 4, highlighted && 7];
  return [0, ...codes, color !== undefined && `38;5;${color}`]
    .filter((code) => code !== false)
    .join(';');
}

function painted({ text, styles }: Styled): string {
  const codes = styles.map(codesOf);
  const units = codes.map(
    (code, at) => `${code === codes[at - 1] ? '' : `\x1b[${code}m`}${text[at]}`,
  );
  return `${units.join('')}\x1b[0m`;
}

function widthOf(text: string): number {
  return [...text.replace(WIDE, '  ')].length;
}

/**
 * Keeps the first line and those around the active choice, because lines that scroll away cannot be
 * redrawn.
 */
function cropped(lines: Styled[], maxLines: number, activeLabel: string): Styled[] {
  if (lines.length <= maxLines) return lines;
  const active = lines.findIndex(({ text }, index) => index > 0 && text.includes(activeLabel));
  const start = Math.max(
    1,
    Math.min(active - Math.floor(maxLines / 2), lines.length - maxLines + 1),
  );
  return [...lines.slice(0, 1), ...lines.slice(start, start + maxLines - 1)];
}

function up(rows: number): string {
  return rows > 0 ? `\x1b[${rows}A` : '';
}

/**
 * Redraws the installer's screen, from one row down, on the user's terminal. Its raw output cannot
 * be forwarded, because that assumes another width and earlier output that the user never saw.
 */
export class Mirror {
  private rowsAboveCursor: number = 0;
  private shown: string = '';

  constructor(
    private readonly output: NodeJS.WriteStream,
    private readonly firstRow: number,
  ) {}

  paint({ lines: all, cursor }: View, activeLabel: string = ''): void {
    const columns = this.output.columns || 80;
    const own = all.filter(({ row }) => row >= this.firstRow);
    const lines = cropped(own, (this.output.rows || 24) - SPARE_ROWS, activeLabel);
    const heightOf = (some: Styled[]): number =>
      some.reduce((sum, { text }) => sum + Math.max(1, Math.ceil(widthOf(text) / columns)), 0);
    const height = Math.max(1, heightOf(lines));
    const cursorLine = Math.max(
      0,
      lines.findIndex((line) => line === all[cursor.line]),
    );
    const before = widthOf(
      (lines[cursorLine]?.text ?? '').padEnd(cursor.offset).slice(0, cursor.offset),
    );
    const row = Math.min(
      height - 1,
      heightOf(lines.slice(0, cursorLine)) + Math.floor(before / columns),
    );
    const caret = `${up(height - 1 - row)}\x1b[${(before % columns) + 1}G`;
    this.replace(
      `${lines.map(painted).join('\r\n')}${caret}${cursor.hidden ? HIDE_CURSOR : SHOW_CURSOR}`,
    );
    this.rowsAboveCursor = row;
  }

  /** Keeps the lines before `endRow` on screen, with a visible cursor below them. */
  close({ lines }: View, endRow: number): void {
    const kept = lines.filter(
      ({ row, text }) => row >= this.firstRow && row < endRow && text !== '',
    );
    this.replace(`${kept.map((line) => `${painted(line)}\r\n`).join('')}${SHOW_CURSOR}`);
  }

  private replace(frame: string): void {
    if (frame !== this.shown) this.output.write(`${up(this.rowsAboveCursor)}\r\x1b[J${frame}`);
    this.shown = frame;
  }
}
