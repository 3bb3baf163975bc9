// If a commit differs from the working tree that was built, it is built and opened again in a copy.
import { constants, copyFileSync, mkdirSync, readlinkSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { IntegrateError } from '../../system/errors.js';
import { removePath } from '../../system/files.js';
import { writeFile } from '../../system/text-file.js';
import { errorExcerpt, listed } from '../../system/text.js';
import { statsOf } from '../../system/write-trace.js';
import { buildApp } from '../../verify/build.js';
import { Builder } from '../../verify/builder.js';
import { withoutFontInlining } from '../../verify/fonts.js';
import { loopbackOnly } from '../../verify/offline.js';
import type { Probe } from '../../verify/playground.js';
import { newProblems } from '../../verify/visit.js';
import { isAmong, RECORDS } from '../../workspace/records.js';
import { readWorkspace } from '../../workspace/workspace.js';
import { repositoryRoot } from '../build/builds-ahead.js';
import { newlyHarmedPages } from '../compare-app/compare.js';
import { BUILD_CACHES, uncommittedChanges } from '../guards/repository.js';
import { visitBuild } from './open-build.js';
import type { Change } from '../../run/change.js';

// Text documents and editors' own files, which no build reads.
const NO_BUILD_INPUT =
  /\.(?:md|txt|log|sw[a-p]|tmp|bak)$|[~#]$|(?:^|\/)\.(?:vscode|idea|DS_Store)(?:\/|$)/i;

/** The files in which the next commit may differ from what the build read. */
export async function unprovedFiles(
  { run, workspace, transaction, usersFiles }: Change,
  builtOn: string | undefined,
  parent: string,
): Promise<string[]> {
  const { repository, options } = run;
  const known = new Set([...transaction.touched(), ...usersFiles]);
  const { users } = await uncommittedChanges(workspace, repository, options);
  const committed =
    builtOn && builtOn !== parent ? await repository.differences(builtOn, parent) : [];
  const theirs = [...users, ...committed].filter((path) => !known.has(path));
  return [...new Set([...theirs, ...transaction.changedSinceBuild()])];
}

/** A folder, such as node_modules or a submodule, is linked. */
function copyEntry(from: string, to: string): void {
  const stats = statsOf(from);
  if (!stats || statsOf(to)) return;
  mkdirSync(dirname(to), { recursive: true });
  if (stats.isDirectory()) symlinkSync(from, to, 'junction');
  else if (stats.isSymbolicLink()) symlinkSync(readlinkSync(from), to);
  else if (stats.isFile()) copyFileSync(from, to, constants.COPYFILE_FICLONE);
}

/** Copies the working tree, and takes each file that differs from `tree`. Returns the copy's workspace. */
async function checkOut({ run, usersFiles }: Change, tree: string): Promise<string> {
  const { repository, folder, workspace } = run;
  const top = repositoryRoot(run);
  const root = join(folder.checkout, repository.prefix);
  const { files, ignored } = await repository.listWorkingTree();
  for (const path of files) copyEntry(join(top, path), join(folder.checkout, path));

  // Git is asked after the copying, so that a file saved meanwhile is included.
  const differing = [
    ...(await repository.changes([':/'])),
    ...(await repository.differences('HEAD', tree)),
  ];
  for (const path of new Set(differing)) {
    // The user's work from before the run was part of the baseline too.
    if (usersFiles.includes(path) || statsOf(join(workspace.root, path))?.isDirectory()) continue;
    const bytes = await repository.checkedOut(`${tree}:./${path}`, path);
    if (!bytes && path.startsWith('../')) continue;
    removePath(join(root, path));
    if (bytes) writeFile(join(root, path), bytes);
  }
  for (const path of ignored.filter((own) => !BUILD_CACHES.includes(basename(own))))
    copyEntry(join(top, path), join(folder.checkout, path));
  return root;
}

async function faultIn(
  change: Change,
  probes: readonly Probe[],
  root: string,
): Promise<string | undefined> {
  const { run, baseline, before, result } = change;
  const workspace = await readWorkspace(root, run.workspace.project.name);
  const builder = run.options.offline
    ? new Builder(withoutFontInlining(workspace), loopbackOnly())
    : new Builder();
  const runner = change.runner.with({ cwd: root });
  const request = { workspace, probes, outputPath: run.folder.build };
  const built = await buildApp({ ...request, runner, builder }).finally(() => builder.close());
  if (!built.ok) return `does not build:\n${errorExcerpt(built.output)}`;
  const [{ browser }, known, build] = [run, before.visit, { ...request, ...built }];
  if (!browser || !known) return undefined;
  const visit = await visitBuild(run, {
    browser,
    serving: baseline,
    build,
    name: result.name,
    known,
  });
  const faults = newProblems(visit, known);
  if (faults.length > 0) return `does not work:\n${faults.join('\n')}`;
  const harmed = await newlyHarmedPages(change, build);
  return harmed.length > 0 ? `harms ${listed(harmed)}.` : undefined;
}

/** If a build could read one of the differing files, proves `tree` again, and throws if that fails. */
export async function proveAgain(
  change: Change,
  probes: readonly Probe[],
  tree: string,
  differing: readonly string[],
): Promise<void> {
  const { run, result, warn } = change;
  const files = differing.filter((path) => !isAmong(path, RECORDS) && !NO_BUILD_INPUT.test(path));
  if (files.length === 0) return;
  await run.builder.stopWorker();
  let fault;
  try {
    fault = await faultIn(change, probes, await checkOut(change, tree));
  } finally {
    removePath(run.folder.checkout);
  }
  result.builds = (result.builds ?? 0) + 1;
  const cause = `The commit for ${result.name} differs in ${listed(files)} from what was first built`;
  if (fault === undefined) return warn(`${cause}, so it was proved again by itself.`);
  throw new IntegrateError(
    'commit-differs',
    `${cause}, and by itself it ${fault}`,
    'If you changed that during the run, commit it and run again. If a commit hook did, fix the hook or pass --no-commit.',
  );
}
