import { quoted } from './markdown.js';

const MAX_FRAMES = 100;

interface Frame {
  name: string;
  /** The column of the tag. Its content is moved to this column. */
  column: number;
  /** How far the content moves left, which its first line determines. */
  shift?: number;
  isNote: boolean;
}

function indentOf(line: string): number {
  return line.slice(0, 200).search(/[^ \t]|$/);
}

/** Writes the content of removed tags. It is dedented, or Markdown would read it as code. */
export class Layout {
  private readonly lines: string[] = [];
  private readonly frames: Frame[] = [];
  // The line is kept in two parts, so that a look at its start does not copy all of it.
  private line: string = '';
  private rest: string = '';
  private hasText: boolean = false;
  private isInList: boolean = false;
  private isInTable: boolean = false;

  get isMidLine(): boolean {
    return this.hasText;
  }

  /** In a table row a pipe ends a cell, even inside code. */
  get isInTableRow(): boolean {
    return this.isInTable || /^[\s>]{0,40}\|/.test(this.line);
  }

  /** Indentation makes a code block only at the top level. */
  get isAtTopLevel(): boolean {
    return this.frames.length === 0 && !this.isInList;
  }

  write(text: string): void {
    text.split('\n').forEach((part, index) => {
      if (index > 0) this.endLine();
      if (this.hasText) this.rest += part;
      else this.line += part;
      this.hasText ||= part.trim() !== '';
    });
  }

  endLine(): void {
    if (this.hasText) {
      const line = this.shifted() + this.rest;
      const column = Math.min(
        this.frames.find(({ isNote }) => isNote)?.column ?? -1,
        indentOf(line),
      );
      this.lines.push(column < 0 ? line : line.slice(0, column) + quoted(line.slice(column)));
      if (/^ {0,3}([-*+]|\d+[.)]) /.test(line)) this.isInList = true;
      else if (indentOf(line) === 0) this.isInList = false;
      this.isInTable ||= line.includes('|') && /^[\s>|:-]+$/.test(line);
    } else {
      this.blankLine();
      this.isInTable = false;
    }
    this.line = this.rest = '';
    this.hasText = false;
  }

  /** Writes code from the source as it is, without a note's quote prefix. */
  verbatim(code: string): void {
    this.endQuote();
    const shift = this.shiftFor(code);
    for (const line of code.split('\n'))
      this.lines.push(line.slice(Math.min(shift, indentOf(line))));
    this.line = '';
  }

  /** Writes a generated block at the column of the tag that it replaces. */
  block(text: string): void {
    const margin = this.startBlock();
    this.verbatim(text.replace(/^(?=.)/gm, margin));
    this.blankLine();
  }

  open(name: string, heading: string | undefined, isNote: boolean): void {
    if (this.frames.length >= MAX_FRAMES) this.frames.shift();
    const margin = this.hasText && !heading ? this.margin() : this.startBlock();
    const column = Math.max(0, margin.length - this.shiftFor(margin));
    this.frames.push({ name, column, isNote });
    if (!heading) return;
    this.lines.push(' '.repeat(column) + (isNote ? quoted(heading) : heading));
    this.blankLine();
  }

  close(name: string): void {
    const index = this.frames.findLastIndex((frame) => frame.name === name);
    if (index < 0) return;
    if (this.frames[index]?.isNote || !this.hasText || name === 'p') {
      this.endLine();
      this.endQuote();
    }
    this.line = this.shifted();
    this.frames.length = index;
    if (!this.hasText) this.blankLine();
  }

  toString(): string {
    return this.lines.join('\n');
  }

  private shifted(): string {
    return this.line.slice(Math.min(this.shiftFor(this.line), indentOf(this.line)));
  }

  private endQuote(): void {
    const isInNote = this.frames.some(({ isNote }) => isNote);
    if (isInNote && this.lines.at(-1)?.trim() === '>') this.lines[this.lines.length - 1] = '';
  }

  private margin(): string {
    return ' '.repeat(/^ {0,40}(?:(?:[-*+]|\d{1,9}[.)]) )?/.exec(this.line)?.[0].length ?? 0);
  }

  private startBlock(): string {
    const margin = this.margin();
    this.endLine();
    this.blankLine();
    return margin;
  }

  private shiftFor(line: string): number {
    const frame = this.frames.at(-1);
    return frame ? (frame.shift ??= Math.max(0, indentOf(line) - frame.column)) : 0;
  }

  private blankLine(): void {
    const last = this.lines.at(-1) ?? '';
    const note = this.frames.find(({ isNote }) => isNote);
    const blank = note && /^ *>/.test(last) ? `${' '.repeat(note.column)}>` : '';
    if (last === '' || last === blank) return;
    this.lines.push(blank);
  }
}
