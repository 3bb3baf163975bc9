import { createContext, Script } from 'node:vm';
import { IntegrateError } from './errors.js';
import { shorten } from './text.js';

const MAX_MATCH_MS = 5000;
const MATCH = new Script('RegExp.prototype.test.call(pattern, text)');
const context = createContext({});

/** A regular expression from a recipe. Its `test` times out on catastrophic backtracking. */
export class TimedPattern extends RegExp {
  maxMs: number = MAX_MATCH_MS;

  override test(text: string): boolean {
    Object.assign(context, { pattern: this, text });
    try {
      return MATCH.runInContext(context, { timeout: this.maxMs }) as boolean;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      throw new IntegrateError(
        'invalid-recipe',
        `The pattern ${shorten(this.source, 80)} took more than ${this.maxMs / 1000} s on one text.`,
        'Rewrite it in the recipe without a repetition inside a repetition, such as (a+)+.',
      );
    } finally {
      context.text = '';
    }
  }
}
