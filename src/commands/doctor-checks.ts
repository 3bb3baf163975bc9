// What `doctor` looks at. Each check returns what it finds, with the command that fixes it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { declaredReleases } from '../plan/resolve.js';
import { allows, requiredPeers, unmetPeers } from '../plan/choose-version.js';
import { openActions } from '../record/actions.js';
import { Journal } from '../record/journal.js';
import { Repository } from '../record/repository.js';
import { lockFile } from '../record/run-folder.js';
import { findBrowser, launchBrowser } from '../system/browser.js';
import { asIntegrateError } from '../system/errors.js';
import { ownerOf } from '../system/lock.js';
import type { Runner } from '../system/runner.js';
import { errorExcerpt, listed, shellWord } from '../system/text.js';
import { packageOf } from '../undo/removal.js';
import { manifestCorrections } from '../workspace/detect.js';
import { MANIFEST_FILE, recordedIntegrations, wantedLibraries } from '../workspace/manifest.js';
import { otherLockFiles } from '../workspace/package-manager.js';
import { installedPackage, packageDirectory } from '../workspace/packages.js';
import { ACTIONS_FILE, referencePath } from '../workspace/records.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import { takeBaseline } from '../stages/baseline/baseline.js';
import { GIT_GUARDS, guardTree } from '../stages/guards/repository.js';
import { withRun } from './with-run.js';
import type { IntegrateOptions } from '../run/options.js';
import { currentVersion } from '../run/recorded-proofs.js';
import { WORKSPACE_GUARDS } from '../stages/guards/workspace.js';

export interface Verdict {
  /** An error stops `add`; a warning does not. */
  level: 'ok' | 'warning' | 'error';
  message: string;
  fix?: string;
}

const warning = (message: string, fix: string): Verdict => ({ level: 'warning', message, fix });
const error = (message: string, fix: string): Verdict => ({ level: 'error', message, fix });

function orFine(found: (Verdict | false | undefined)[], message: string): Verdict[] {
  const faults = found.filter((verdict) => typeof verdict === 'object');
  return faults.length > 0 ? faults : [{ level: 'ok', message }];
}

function ownCommand({ project, manifest }: Workspace, words: string): string {
  const hasOthers = manifest?.integrations?.some(
    (entry) => typeof entry !== 'string' && entry.project && entry.project !== project.name,
  );
  return `fam-integrate ${words}${hasOthers || project.root ? ` --project ${shellWord(project.name)}` : ''}`;
}

/** A command in place of the hint that `add` gives, by code. */
const FIXES: Record<string, string> = {
  'no-git-identity': 'git config user.name NAME && git config user.email ADDRESS',
  'dirty-tree': 'git add -A && git commit',
};

/** Turns a refusal by one of the guards of `add` into a finding. */
async function refusalOf(guard: () => unknown): Promise<Verdict | undefined> {
  try {
    await guard();
    return undefined;
  } catch (thrown) {
    const { code, message, hint } = asIntegrateError(thrown);
    return error(message, FIXES[code] ?? hint);
  }
}

export async function checkGit(
  runner: Runner,
  workspace: Workspace | undefined,
): Promise<Verdict[]> {
  const repository = await Repository.open(runner);
  const owner = ownerOf(lockFile(repository.gitDirectory));
  if (owner !== undefined) return [error(`A run is in progress (${owner}).`, 'Wait for it.')];
  const guards = [
    ...GIT_GUARDS.map((guard) => () => guard(repository, {})),
    () => workspace && guardTree(workspace, repository, {}),
  ];
  return orFine(
    [
      new Journal(repository.gitDirectory).read() &&
        error('An earlier run was killed.', 'fam-integrate recover'),
      ...(await Promise.all(guards.map(refusalOf))),
    ],
    'The tree is clean, and git can commit.',
  );
}

export async function checkWorkspace(workspace: Workspace): Promise<Verdict[]> {
  const found = WORKSPACE_GUARDS.map((guard) => refusalOf(() => guard(workspace, {})));
  return (await Promise.all(found)).filter((verdict) => verdict !== undefined);
}

/** Takes the baseline that `add` would. */
export async function checkBuild(options: IntegrateOptions): Promise<Verdict[]> {
  const { error: failure } = await withRun('verify', options, async (run) => {
    await run.browser?.start();
    await takeBaseline(run);
  });
  return orFine(
    [failure && error(failure.message, failure.hint)],
    'The app builds for production, and starts.',
  );
}

export function checkNode({ root, angularMajor }: Workspace): Verdict[] {
  const range = installedPackage(root, '@angular/core')?.engines?.node ?? '*';
  const major = semver.validRange(range) && semver.minVersion(range)?.major;
  return orFine(
    [
      !allows(range, process.version) &&
        error(
          `Angular ${angularMajor} needs Node ${range}, not ${process.version}.`,
          `nvm install ${major}`,
        ),
    ],
    `Node ${process.version} suits Angular ${angularMajor}.`,
  );
}

export async function checkPackageManager(
  workspace: Workspace,
  runner: Runner,
): Promise<Verdict[]> {
  const { root, packageManager, dependencies } = workspace;
  const { name, lockFile: lock } = packageManager;
  const { ok, stdout, output } = await runner.run(name, ['--version']);
  const stale = [...dependencies].filter(
    ([own, range]) =>
      !allows(range, installedPackage(root, own)?.version ?? '') || !installedPackage(root, own),
  );
  return orFine(
    [
      !ok &&
        error(`${name} does not run: ${errorExcerpt(output, 1)}`, `npm install --global ${name}`),
      !existsSync(join(root, lock)) && warning(`There is no ${lock}.`, `${name} install`),
      ...otherLockFiles(root, packageManager).map((other) =>
        warning(`There is ${other} beside ${lock}.`, `git rm ${other}`),
      ),
      stale.length > 0 &&
        warning(
          `node_modules is behind package.json: ${listed(
            stale.map(([own]) => own),
            4,
          )}.`,
          `${name} install`,
        ),
    ],
    `${name} ${stdout}, with ${lock}.`,
  );
}

export async function checkBrowser(given: string | undefined): Promise<Verdict[]> {
  const path = await findBrowser(given);
  const browser = await launchBrowser(path);
  const message = `${path} starts (${browser.version()}).`;
  await browser.close();
  return orFine([], message);
}

export function checkManifest(workspace: Workspace): Verdict[] {
  const { manifest, project } = workspace;
  const records = recordedIntegrations(manifest, project.name);
  const wanted = wantedLibraries(manifest);
  return orFine(
    [
      ...manifestCorrections(workspace).map(({ key, stated, actual }) =>
        warning(
          `It says ${key} is ${String(stated)}, but the workspace has ${String(actual)}.`,
          ownCommand(workspace, 'doctor --fix'),
        ),
      ),
      ...records
        .filter((record) => currentVersion(record, workspace) === undefined)
        .map((record) =>
          warning(
            `It records ${record.name}, but ${packageOf(record)} is not installed.`,
            ownCommand(workspace, `remove ${shellWord(record.name)}`),
          ),
        ),
      wanted.length > 0 && warning(`It asks for ${listed(wanted)}.`, ownCommand(workspace, 'add')),
    ],
    manifest
      ? `${MANIFEST_FILE} agrees with the workspace.`
      : `The first add will write ${MANIFEST_FILE}.`,
  );
}

export function checkPeers(workspace: Workspace): Verdict[] {
  const { root, packageManager } = workspace;
  const releases = declaredReleases(workspace);
  const found = [...releases].flatMap(([name, release]) => [
    ...unmetPeers(release, releases).map((peer) =>
      warning(
        `${name} ${release.version} needs ${peer} ${release.peerDependencies?.[peer]}, not ${releases.get(peer)?.version}.`,
        `ng update ${name}`,
      ),
    ),
    ...requiredPeers(release)
      .filter(([peer]) => !installedPackage(packageDirectory(root, name) ?? root, peer))
      .map(([peer, range]) =>
        warning(
          `${name} needs ${peer}, which is not installed.`,
          `${packageManager.name} add ${shellWord(`${peer}@${range}`)}`,
        ),
      ),
  ]);
  return orFine(found, 'Every peer range is met.');
}

export function checkReferences(workspace: Workspace): Verdict[] {
  const { manifest, project, angularMajor } = workspace;
  const found = recordedIntegrations(manifest, project.name).map((record) => {
    const version = currentVersion(record, workspace);
    if (
      version === undefined ||
      fileText(workspace, referencePath(record.name, version, angularMajor)) !== undefined
    )
      return undefined;
    return warning(
      `${record.name} has no reference for ${version} on Angular ${angularMajor}.`,
      ownCommand(workspace, `add ${shellWord(record.name)} --refresh`),
    );
  });
  return orFine(found, 'Every integrated library has a current reference.');
}

export function checkActions(workspace: Workspace): Verdict[] {
  const found = openActions(fileText(workspace, ACTIONS_FILE)).map(({ library, what }) =>
    warning(`${library ? `${library}: ` : ''}${what}`, `Do it, and tick it in ${ACTIONS_FILE}.`),
  );
  return orFine(found, 'No manual action is open.');
}
