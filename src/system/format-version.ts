import { IntegrateError } from './errors.js';
import { OWN_NAME } from './own-package.js';

/** What a later release stored may mean something else, so it is neither read nor overwritten. */
export function refuseNewer(what: string, found: unknown, known: number): void {
  if (!(Number(found) > known)) return;
  throw new IntegrateError(
    'newer-format',
    `${what} has format ${Number(found)}, and this release reads only up to ${known}.`,
    `Update ${OWN_NAME}, then run again.`,
  );
}
