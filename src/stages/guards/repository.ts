import { resolve } from 'node:path';

import { changesOfOwnInstall } from '../../record/own-install.js';
import type { Repository } from '../../record/repository.js';
import { IntegrateError } from '../../system/errors.js';
import { realPath, relativePath } from '../../system/paths.js';
import { listed } from '../../system/text.js';
import { MANIFEST_FILE } from '../../workspace/manifest.js';
import { packageFiles } from '../../workspace/package-manager.js';
import { ACTIONS_FILE, isAmong, PLAYGROUND_NAME } from '../../workspace/records.js';
import type { Workspace } from '../../workspace/workspace.js';
import type { IntegrateOptions } from '../../run/options.js';
import type { Run } from '../../run/run.js';

// Our own builds write there, whether git ignores them or not.
export const BUILD_CACHES: readonly string[] = ['.angular', '.nx'];

export interface UncommittedChanges {
  /** What `ng add` changed to install us. */
  ownInstall: string[];
  /** The user's work, which no commit of ours may hold. */
  users: string[];
}

export async function uncommittedChanges(
  workspace: Workspace,
  repository: Repository,
  { ownFiles = [], recipe = [], cwd = '.' }: IntegrateOptions,
): Promise<UncommittedChanges> {
  const recipes = recipe.flatMap((given) => (typeof given === 'string' ? resolve(cwd, given) : []));
  const own = [...ownFiles, ...recipes].map((file) =>
    relativePath(workspace.root, realPath(resolve(file))),
  );

  const changed = (await repository.changes([workspace.packageManager.lockFile])).filter(
    (path) =>
      !own.includes(path) && !path.includes(PLAYGROUND_NAME) && !isAmong(path, BUILD_CACHES),
  );
  const ownInstall = await changesOfOwnInstall(workspace, repository, changed);
  return { ownInstall, users: changed.filter((path) => !ownInstall.includes(path)) };
}

function guardOperation(repository: Repository): void {
  const operation = repository.unfinishedOperation();
  if (!operation) return;
  throw new IntegrateError(
    'repository-busy',
    `A git ${operation} is under way.`,
    `Finish it, or give it up with: git ${operation} --abort`,
  );
}

async function guardIdentity(repository: Repository, options: IntegrateOptions): Promise<void> {
  if (options.commit === false || (await repository.hasIdentity())) return;
  throw new IntegrateError(
    'no-git-identity',
    'Git does not know who you are, so it cannot commit.',
    'Set user.name and user.email with git config, or pass --no-commit.',
  );
}

/** Each guard refuses by throwing, and works without a readable workspace. `doctor` runs the same list. */
export const GIT_GUARDS: readonly ((
  repository: Repository,
  options: IntegrateOptions,
) => unknown)[] = [
  guardOperation,
  guardIdentity,
  (repository, { commit }) => commit === false || repository.git.waitForIndex(),
];

export async function guardTree(
  workspace: Workspace,
  repository: Repository,
  options: IntegrateOptions,
): Promise<UncommittedChanges> {
  if ((await repository.blobOf(workspace.project.configFile)) === undefined) {
    throw new IntegrateError(
      'dirty-tree',
      'This workspace has never been committed.',
      'Commit it first: git add -A && git commit -m "initial commit"',
    );
  }
  const changes = await uncommittedChanges(workspace, repository, options);
  if (changes.users.length > 0 && !options.allowDirty) {
    throw new IntegrateError(
      'dirty-tree',
      `There are uncommitted changes: ${listed(changes.users)}.`,
      'Commit or stash them, or pass --allow-dirty to work beside them.',
    );
  }
  return changes;
}

/** Refuses a repository in which a commit for each library could not be made, or not cleanly. */
export async function guardRepository(
  workspace: Workspace,
  repository: Repository,
  options: IntegrateOptions,
): Promise<UncommittedChanges> {
  for (const guard of GIT_GUARDS) await guard(repository, options);
  return guardTree(workspace, repository, options);
}

/** Refuses at the start a conflict that would otherwise cause a rollback after the build. */
export function guardSharedFiles(
  { workspace, options }: Run,
  changesPackages: boolean,
  usersFiles: readonly string[],
  others: readonly string[] = [],
): void {
  const packages = changesPackages ? packageFiles(workspace.packageManager) : [];
  const shared = [MANIFEST_FILE, ACTIONS_FILE, ...packages, ...others].filter((file) =>
    usersFiles.includes(file),
  );
  if (shared.length > 0 && options.commit !== false) throw mixedChanges(shared);
}

export function mixedChanges(files: readonly string[]): IntegrateError {
  return new IntegrateError(
    'mixed-changes',
    `The library's commit would hold your own uncommitted changes to ${listed(files)}.`,
    'Commit those first, or pass --no-commit.',
  );
}
