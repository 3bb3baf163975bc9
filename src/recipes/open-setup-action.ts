import type { ManualAction } from './schema.js';

/** The action for a part of a library's set-up that its docs leave open. */
export function openSetupAction(name: string, what: string, errorIfSkipped: string): ManualAction {
  return {
    when: `Before you use ${name}`,
    what,
    errorIfSkipped,
    verification: 'The first example of its docs works in your app.',
  };
}
