import { posix } from 'node:path';
import { slug } from '../system/text.js';
import { MANIFEST_FILE } from './manifest.js';

export const ACTIONS_FILE = 'POST_INSTALL_ACTIONS.md';
export const TEAM_FOLDER = '.integrate';
export const RECIPES_FOLDER = `${TEAM_FOLDER}/recipes`;
/** Links to packages that are installed above the workspace, where a build may not take assets. */
export const LINKS_FOLDER = `${TEAM_FOLDER}/packages`;

export const PLAYGROUND_NAME = '__fam_playground__';
export const MEMORY_FILE = `${TEAM_FOLDER}/common-integrations-edge-cases.md`;

/** All that we keep in a workspace beside the libraries' own setup. */
export const RECORDS: readonly string[] = [TEAM_FOLDER, MANIFEST_FILE, ACTIONS_FILE];

export function referencePath(library: string, version: string, angularMajor: number): string {
  return `${TEAM_FOLDER}/references/${slug(library)}-v${slug(version)}-ng${angularMajor}.llms.txt`;
}

export function recipePath(library: string): string {
  return `${RECIPES_FOLDER}/${slug(library)}.json`;
}

/** The file for a proof that the catalog cannot supply again. */
export function proofPath(library: string): string {
  return `${TEAM_FOLDER}/proofs/${slug(library)}.json`;
}

export function changesPath(project: string, library: string): string {
  return `${TEAM_FOLDER}/changes/${slug(project)}/${slug(library)}.json`;
}

/** The manifest is the user's to edit, so a path from it may lead anywhere. */
export function isReferencePath(path: string | undefined): path is string {
  return path !== undefined && posix.normalize(path).startsWith(`${TEAM_FOLDER}/references/`);
}

export function isAmong(path: string, places: readonly string[]): boolean {
  return places.some((place) => `${path}/`.startsWith(`${place}/`));
}
