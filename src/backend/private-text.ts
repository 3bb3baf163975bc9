const MIN_LENGTH = 5;
const MAX_VALUES = 200_000;
const HIDDEN = '[hidden]';

/**
 * Collects the values of cookies, local storage and back end responses, to mask them in logs and
 * commits.
 */
export class PrivateText {
  private readonly values = new Set<string>();

  get isEmpty(): boolean {
    return this.values.size === 0;
  }

  /** Adds a text, and every string inside it if it is JSON. */
  add(text: string): void {
    const keep = (value: string): void => {
      if (value.length >= MIN_LENGTH && this.values.size < MAX_VALUES) this.values.add(value);
    };
    keep(text.trim().slice(0, 200));
    try {
      JSON.parse(text, (_, value: unknown) => (typeof value === 'string' && keep(value), value));
    } catch {
      // It is not JSON.
    }
  }

  mask(text: string): string {
    return [...this.values]
      .filter((value) => text.includes(value))
      .sort((a, b) => b.length - a.length)
      .reduce((masked, value) => masked.replaceAll(value, HIDDEN), text);
  }
}
