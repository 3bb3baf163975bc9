// How team memory identifies a repair.
import { createHash } from 'node:crypto';
import type { Repair } from '../recipes/schema.js';

/**
 * The first release stored a repair as its `when`, a space and its `says`. These map the ends of
 * those texts to today's ids. The patterns match stored data: never edit them.
 */
const LEGACY_IDS: [text: RegExp, id: string][] = [
  [/^.* imports its optional peer (\S+), so that was installed too\.$/, 'optional-peer:$1'],
  [/^.* Rules were put above the stylesheet's own @use, .*$/, 'sass-use-order'],
  [/^Inlining of fonts failed Google Fonts could not be reached, .*$/, 'local-fonts'],
  [/^NG0201\S* provider A provider was missing, so (.*) was added\.$/, 'provider:$1'],
  [/^no stylesheet is loaded It was unstyled, so (.*) is loaded\.$/, 'stylesheet:$1'],
];

/** A repair without an id of its own is identified by what it does, so its `says` can change. */
export function repairId({ id, when, steps }: Repair): string {
  const content = JSON.stringify([when, steps]);
  return id ?? createHash('sha256').update(content).digest('hex').slice(0, 12);
}

/** Whether an id from team memory, of this release or the first, names this repair. */
export function namesRepair(storedId: string, repair: Repair): boolean {
  if (storedId === repairId(repair) || storedId === `${repair.when} ${repair.says}`) return true;
  return LEGACY_IDS.some(
    ([text, id]) => text.test(storedId) && storedId.replace(text, id) === repair.id,
  );
}
