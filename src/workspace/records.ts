import { slug } from '../system/text.js';
import { MANIFEST_FILE } from './manifest.js';

export const ACTIONS_FILE = 'POST_INSTALL_ACTIONS.md';
const TEAM_FOLDER = '.integrate';

export const MEMORY_FILE = `${TEAM_FOLDER}/common-integrations-edge-cases.md`;

/** All that we keep in a workspace beside the libraries' own set-up. */
export const RECORDS: readonly string[] = [TEAM_FOLDER, MANIFEST_FILE, ACTIONS_FILE];

export function referencePath(library: string, version: string, angularMajor: number): string {
  return `${TEAM_FOLDER}/references/${slug(library)}-v${slug(version)}-ng${angularMajor}.llms.txt`;
}
