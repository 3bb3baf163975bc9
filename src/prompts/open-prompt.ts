import { InvalidReplyError } from './labels.js';
import { activeRow, labelsOf, type Prompt, type Row } from './prompt.js';
import { reread } from './read.js';
import { KEYS, type Terminal } from './terminal.js';

const MAX_STEPS = 2000;
const REDRAW_MS = 1000;

/** A prompt that waits for keys. Every move is checked against the screen. */
export class OpenPrompt {
  constructor(
    readonly terminal: Terminal,
    readonly first: Prompt,
  ) {}

  /** The prompt's current state, or undefined once it has closed. */
  current(): Prompt | undefined {
    return this.terminal.hasEnded ? undefined : reread(this.first, this.terminal.screen.view());
  }

  /** Waits until the prompt passes the test or the time is up, and returns its state then. */
  async until(
    test: (current?: Prompt) => unknown,
    ms: number = REDRAW_MS,
  ): Promise<Prompt | undefined> {
    const deadline = performance.now() + ms;
    while (!test(this.current()) && !this.terminal.hasEnded && performance.now() < deadline) {
      await this.terminal.activity(deadline - performance.now());
      await this.terminal.settle();
    }
    return this.current();
  }

  /** Presses a key. Returns whether the rows changed. */
  async move(key: string): Promise<boolean> {
    const before = JSON.stringify(this.current()?.rows);
    const hasMoved = (current?: Prompt): boolean =>
      activeRow(current) !== undefined && JSON.stringify(current?.rows) !== before;
    await this.terminal.press(key, 0);
    return hasMoved(await this.until(hasMoved));
  }

  /** Moves to each row in turn: once around a list that wraps, or else to both ends. */
  async *walk(keys: string[] = [KEYS.down, KEYS.up]): AsyncGenerator<Row & { key: string }> {
    for (const key of keys) {
      const visited = new Set<string>();
      do {
        const current = this.current();
        const row = activeRow(current);
        if (!current || !row) return;
        // Labels may repeat, so a position is identified by the index and all visible labels.
        const place = JSON.stringify([current.rows.indexOf(row), labelsOf(current.rows)]);
        if (visited.has(place) || visited.size > MAX_STEPS) return;
        visited.add(place);
        yield { ...row, key };
      } while (await this.move(key));
    }
  }

  /** Every selectable row, including those scrolled out of view, or as many as `ms` allows. */
  async allRows(ms: number = Infinity): Promise<Row[]> {
    const deadline = performance.now() + ms;
    const shown = labelsOf(this.current()?.rows ?? []);
    const rows: Row[] = [];
    for await (const row of this.walk()) {
      const isNew = !labelsOf(rows).includes(row.label);
      if (isNew) rows.splice(row.key === KEYS.up ? 0 : rows.length, 0, row);
      if (performance.now() > deadline) break;
    }
    // In a list that wraps, the walk starts at the default choice instead of the top.
    const top = rows.findIndex(({ label }) => label === shown[0]);
    return rows.length === shown.length && top > 0
      ? [...rows.slice(top), ...rows.slice(0, top)]
      : rows;
  }

  async goTo(label: string): Promise<void> {
    const rows = this.current()?.rows ?? [];
    const position = labelsOf(rows).indexOf(label);
    const isAbove = position >= 0 && position < rows.findIndex(({ isActive }) => isActive);
    for await (const row of this.walk(isAbove ? [KEYS.up, KEYS.down] : undefined)) {
      if (row.label === label) return;
    }
    throw new InvalidReplyError(`"${label}" cannot be chosen.`);
  }
}
