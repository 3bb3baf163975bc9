import type { IBufferCell, IBufferLine, Terminal } from '@xterm/headless';

/** Wide and tall, so that few questions wrap and few lists scroll. */
export const SIZE = { cols: 300, rows: 100 } as const;
export const SCROLLBACK_ROWS = 20_000;

export interface Style {
  /** A palette number, or undefined for any other colour. */
  color: number | undefined;
  bold: boolean;
  dim: boolean;
  underline: boolean;
  /** Inverse or on a background, as a drawn caret is. */
  highlighted: boolean;
}

/** Text with one style for each of its UTF-16 units. */
export interface Styled {
  text: string;
  styles: Style[];
}

export interface Line extends Styled {
  /** Counted from the start of the output, so scrolling does not change it. */
  row: number;
}

export interface View {
  /** Wrapped rows are joined. Ends at the last text or at the cursor, whichever is lower. */
  lines: Line[];
  cursor: { line: number; offset: number; hidden: boolean };
  /** The offset in the cursor's line at which a line editor put the cursor after its question. */
  inputOffset: number | undefined;
  /** How often the program has started again from the top of the screen. */
  page: number;
}

export function slice({ text, styles }: Styled, start: number, end?: number): Styled {
  return { text: text.slice(start, end), styles: styles.slice(start, end) };
}

function styleOf(cell: IBufferCell): Style {
  return {
    color: cell.isFgPalette() ? cell.getFgColor() : undefined,
    bold: Boolean(cell.isBold()),
    dim: Boolean(cell.isDim()),
    underline: Boolean(cell.isUnderline()),
    highlighted: Boolean(cell.isInverse()) || !cell.isBgDefault(),
  };
}

function append(line: Line, row: IBufferLine): void {
  const end = line.text.length + row.translateToString(true).length;
  for (let column = 0; line.text.length < end && column < row.length; column++) {
    const cell = row.getCell(column);
    if (!cell || cell.getWidth() === 0) continue;
    line.text += cell.getChars() || ' ';
    while (line.styles.length < line.text.length) line.styles.push(styleOf(cell));
  }
}

/** A program's output as a terminal would show it. */
export class Screen {
  private isCursorHidden: boolean = false;
  private scrolledRows: number = 0;
  private page: number = 0;
  private placed: { row: number; column: number } | undefined;

  constructor(private readonly emulator: Terminal) {
    emulator.onScroll(() => this.scrolledRows++);
    for (const final of ['h', 'l']) {
      emulator.parser.registerCsiHandler({ prefix: '?', final }, (modes) => {
        if (modes.includes(25)) this.isCursorHidden = final === 'l';
        return false;
      });
    }
    emulator.parser.registerCsiHandler({ final: 'H' }, (position) => {
      if (position.every((part) => Number(part) <= 1)) this.page++;
      return false;
    });
    emulator.parser.registerCsiHandler({ final: 'G' }, ([to]) => {
      const { cursorX: column, cursorY } = emulator.buffer.active;
      const isAfterText = column > 0 && to === column + 1;
      this.placed = isAfterText ? { row: this.scrolledRows + cursorY, column } : undefined;
      return false;
    });
  }

  write(output: string | Uint8Array): void {
    this.emulator.write(output);
  }

  /** Resolves once all that was written is on the screen. */
  drawn(): Promise<void> {
    return new Promise((resolve) => this.emulator.write('', resolve));
  }

  view(): View {
    const buffer = this.emulator.buffer.active;
    const cursor = { line: 0, offset: 0, hidden: this.isCursorHidden };
    const lines: Line[] = [];
    let inputOffset: number | undefined;
    for (let y = 0; y < SIZE.rows; y++) {
      const row = buffer.getLine(buffer.baseY + y);
      if (!row) break;
      const line = (row.isWrapped && lines.pop()) || {
        row: this.scrolledRows + y,
        text: '',
        styles: [],
      };
      const offsetAt = (column: number): number =>
        line.text.length + row.translateToString(false, 0, column).length;
      if (y === buffer.cursorY) {
        Object.assign(cursor, { line: lines.length, offset: offsetAt(buffer.cursorX) });
        if (this.placed?.row === this.scrolledRows + y) inputOffset = offsetAt(this.placed.column);
      }
      append(line, row);
      lines.push(line);
    }
    const lastWithText = lines.findLastIndex(({ text }) => text.trim() !== '');
    return {
      lines: lines.slice(0, Math.max(lastWithText, cursor.line) + 1),
      cursor,
      inputOffset,
      page: this.page,
    };
  }

  transcript(): string {
    const buffer = this.emulator.buffer.normal;
    let text = '';
    for (let y = 0; y < buffer.length; y++) {
      const row = buffer.getLine(y);
      text += `${y === 0 || row?.isWrapped ? '' : '\n'}${row?.translateToString(true) ?? ''}`;
    }
    return text.trimEnd();
  }
}
