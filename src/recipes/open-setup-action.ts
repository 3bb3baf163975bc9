import type { ManualAction } from './schema.js';

/** The manual action for a part of a library's setup that could not be derived from its docs. */
export function openSetupAction(name: string, what: string, errorIfSkipped: string): ManualAction {
  return {
    when: `Before you use ${name}`,
    what,
    errorIfSkipped,
    verification: 'The first example of its docs works in your app.',
  };
}
