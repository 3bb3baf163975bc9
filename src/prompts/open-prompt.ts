import { UnfitReply } from './labels.js';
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

  /** Undefined once it is closed. */
  now(): Prompt | undefined {
    return this.terminal.hasEnded ? undefined : reread(this.first, this.terminal.screen.view());
  }

  /** Waits until the prompt passes the test, and returns it as it then stands either way. */
  async until(
    test: (now?: Prompt) => unknown,
    ms: number = REDRAW_MS,
  ): Promise<Prompt | undefined> {
    const deadline = performance.now() + ms;
    while (!test(this.now()) && !this.terminal.hasEnded && performance.now() < deadline) {
      await this.terminal.activity(deadline - performance.now());
      await this.terminal.settle();
    }
    return this.now();
  }

  /** Presses a key, and says whether the rows changed. */
  async move(key: string): Promise<boolean> {
    const before = JSON.stringify(this.now()?.rows);
    const hasMoved = (now?: Prompt): boolean =>
      activeRow(now) !== undefined && JSON.stringify(now?.rows) !== before;
    await this.terminal.press(key, 0);
    return hasMoved(await this.until(hasMoved));
  }

  /** Makes each row active in turn: once round a list that loops, or to both ends. */
  async *walk(keys: string[] = [KEYS.down, KEYS.up]): AsyncGenerator<Row & { key: string }> {
    for (const key of keys) {
      const visited = new Set<string>();
      do {
        const now = this.now();
        const row = activeRow(now);
        if (!now || !row) return;
        // Labels may repeat, so only the whole picture tells a place.
        const place = JSON.stringify([now.rows.indexOf(row), labelsOf(now.rows)]);
        if (visited.has(place) || visited.size > MAX_STEPS) return;
        visited.add(place);
        yield { ...row, key };
      } while (await this.move(key));
    }
  }

  /** Every row that can be chosen, also those out of sight, or as many as `ms` allows. */
  async survey(ms: number = Infinity): Promise<Row[]> {
    const deadline = performance.now() + ms;
    const shown = labelsOf(this.now()?.rows ?? []);
    const rows: Row[] = [];
    for await (const row of this.walk()) {
      const isNew = !labelsOf(rows).includes(row.label);
      if (isNew) rows.splice(row.key === KEYS.up ? 0 : rows.length, 0, row);
      if (performance.now() > deadline) break;
    }
    // A walk round a loop starts at the default, not at the top.
    const top = rows.findIndex(({ label }) => label === shown[0]);
    return rows.length === shown.length && top > 0
      ? [...rows.slice(top), ...rows.slice(0, top)]
      : rows;
  }

  async goTo(label: string): Promise<void> {
    const rows = this.now()?.rows ?? [];
    const position = labelsOf(rows).indexOf(label);
    const isAbove = position >= 0 && position < rows.findIndex(({ isActive }) => isActive);
    for await (const row of this.walk(isAbove ? [KEYS.up, KEYS.down] : undefined)) {
      if (row.label === label) return;
    }
    throw new UnfitReply(`"${label}" cannot be chosen.`);
  }
}
