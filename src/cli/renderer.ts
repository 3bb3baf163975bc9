import { styleText } from 'node:util';
import type { IntegrateEvent } from '../run/options.js';
import { EXIT, type Result, type Stage } from '../run/result.js';
import { duration } from '../report/figures.js';
import { printable, shorten } from '../system/text.js';
import { closingLines, libraryLines, planLines } from './run-lines.js';
import { wrapped } from './wrap.js';

const STAGE_LABELS: Record<Stage, string> = {
  plan: 'choosing versions and reading docs',
  baseline: 'checking the app as it is',
  install: 'installing',
  configure: 'configuring',
  remove: 'undoing its steps',
  build: 'building for production',
  prove: 'proving',
  compare: "comparing the app's pages",
  targets: "running the app's other builds, tests and lint",
  commit: 'recording',
  rollback: 'rolling back',
  final: 'checking the finished app',
};
const DONE_LABELS: Partial<Record<Stage, string>> = {
  baseline: 'checked the app as it is',
  final: 'checked the finished app',
};
const COLORS = { '◆': 'green', '◇': 'green', '✓': 'green', '▲': 'yellow', '✖': 'red' } as const;
const CLEAR_LINE = '\r\x1b[K';

/** Prints a run's output. In a terminal it also keeps a live status line for the current stage. */
export class Renderer {
  hasAsked = false;
  private live: { text: string; since?: number; timer: NodeJS.Timeout } | undefined;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show(event: IntegrateEvent): void {
    switch (event.type) {
      case 'stage-started':
        return this.startLive(
          [event.library, STAGE_LABELS[event.stage]].filter(Boolean).join(': '),
        );
      case 'stage-done': {
        this.stopLive();
        const done = DONE_LABELS[event.stage];
        return this.print(done ? [`◇ ${done} ${duration(event.milliseconds)}`] : []);
      }
      case 'plan':
        return this.print(planLines(event));
      case 'library':
        return this.print(libraryLines(event.library));
      case 'warning':
        return this.notice(event.message);
    }
  }

  /** Prints lines, and clears the live line. */
  say(lines: string[]): void {
    this.stopLive();
    this.print(lines);
  }

  /** Shows a live line. Returns false if the stream is not a terminal. */
  status(text: string): boolean {
    this.startLive(text, false);
    return this.live !== undefined;
  }

  notice(message: string): void {
    this.print([`▲ ${message.replaceAll('\n', '\n  ')}`]);
  }

  /** Clears the live line for a prompt. Returns a function that restores it. */
  pause(): () => void {
    this.hasAsked = true;
    const text = this.live?.text;
    this.stopLive();
    return () => {
      if (text !== undefined) this.startLive(text);
    };
  }

  finish(result: Result, summarize?: (result: Result) => string): void {
    this.stopLive();
    this.print(
      closingLines(result, summarize),
      result.exitCode === EXIT.refused ? process.stderr : this.stream,
    );
  }

  private print(lines: string[], stream: NodeJS.WriteStream = this.stream): void {
    if (this.live) this.stream.write(CLEAR_LINE);
    const hasColor = stream.isTTY && stream.hasColors();
    const width = (stream.isTTY && stream.columns) || Infinity;
    for (const line of lines
      .flatMap((text) => printable(text).split('\n'))
      .flatMap((text) => wrapped(text, width))) {
      const colored = line.replace(/(?<=^ *)[◆◇✓▲✖]/, (mark) =>
        hasColor ? styleText(COLORS[mark as keyof typeof COLORS], mark) : mark,
      );
      stream.write(`${colored}\n`);
    }
    this.drawLive();
  }

  private startLive(text: string, isTimed: boolean = true): void {
    this.stopLive();
    if (!this.stream.isTTY || process.env.TERM === 'dumb') return;
    this.live = {
      text,
      since: isTimed ? Date.now() : undefined,
      timer: setInterval(() => this.drawLive(), 1000),
    };
    this.drawLive();
  }

  private drawLive(): void {
    if (!this.live) return;
    const { text, since } = this.live;
    const time = since === undefined ? '' : ` ${Math.round((Date.now() - since) / 1000)}s`;
    const line = shorten(`○ ${text}${time}`, (this.stream.columns || 80) - 1);
    this.stream.write(CLEAR_LINE + printable(line));
  }

  private stopLive(): void {
    if (!this.live) return;
    clearInterval(this.live.timer);
    this.live = undefined;
    this.stream.write(CLEAR_LINE);
  }
}
