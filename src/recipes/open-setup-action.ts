import type { ManualAction } from './schema.js';

/** The manual action for a part of a library's setup that could not be derived. */
export function openSetupAction(name: string, action: Omit<ManualAction, 'when'>): ManualAction {
  return { when: `Before you use ${name}`, ...action };
}
