// A run's last build is the next run's baseline, unless one of its inputs changes in between.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { z } from 'zod';
import type { TargetResult } from '../../compare/comparison.js';
import { stateFolder } from '../../record/run-folder.js';
import type { Build } from '../../run/app-state.js';
import type { Run } from '../../run/run.js';
import { removePath } from '../../system/files.js';
import { OWN_VERSION } from '../../system/own-package.js';
import { bundledFiles } from '../../verify/bundle-sizes.js';
import type { Probe } from '../../verify/playground.js';
import { serverEntry } from '../../verify/server.js';
import { reread } from '../../workspace/workspace.js';
import { currentInputs, repositoryRoot } from '../build/builds-ahead.js';

// A test may depend on the date or on a service, which no key can cover.
const MAX_AGE_MS = 4 * 60 * 60 * 1000;
// A shell changes these with each command.
const SHELL_VARIABLES = ['_', 'OLDPWD', 'PWD', 'SHLVL', 'npm_lifecycle_script'];

const stateSchema = z.object({
  key: z.string(),
  inputs: z.string(),
  savedAt: z.number(),
  output: z.string(),
  initialBytes: z.number().optional(),
  passedTargets: z.array(
    z.object({ name: z.string(), outcome: z.literal('passed'), tests: z.number().optional() }),
  ),
});

export interface SavedBaseline extends Build {
  readonly passedTargets: readonly TargetResult[];
  /** The size of the initial bundle without probes. */
  readonly initialBytes?: number;
}

function pathsOf({ repository }: Run): { folder: string; state: string; build: string } {
  const folder = join(stateFolder(repository.gitDirectory), 'baseline');
  return { folder, state: join(folder, 'state.json'), build: join(folder, 'build') };
}

/** A hash of all that the results depend on, apart from the files. */
async function keyOf(run: Run, probes: readonly Probe[]): Promise<string> {
  const { workspace, repository, options, browser } = run;
  const variables = Object.entries(process.env).filter(([name]) => !SHELL_VARIABLES.includes(name));
  const parts = [
    [OWN_VERSION, process.version, process.execPath, await browser?.path(), variables.sort()],
    [workspace.root, workspace.project.name, await repository.head(), options.offline ?? false],
    probes,
  ];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value ? Object.values(value).flatMap(stringsIn) : [];
}

/** Whether the build reads more than the fingerprint covers: a back end, or a file outside the repository. */
async function hasOtherInputs(run: Run, { outputPath }: Build): Promise<boolean> {
  const { root, project } = await reread(run.workspace);
  const { server, prerender, appShell, assets, styles, scripts } = project.options as Record<
    string,
    unknown
  >;
  const bundled = bundledFiles(outputPath);
  if (!bundled || server || prerender || appShell || serverEntry(outputPath)) return true;
  const named = stringsIn([assets, styles, scripts]).filter((path) => path.startsWith('..'));
  const top = repositoryRoot(run);
  return [...bundled, ...named].some(
    (path) => !path.includes('node_modules') && relative(top, resolve(root, path)).startsWith('..'),
  );
}

/** Keeps a build that was made from the files that `inputs` stands for. A failure only costs time. */
export async function saveBaseline(run: Run, saved: SavedBaseline, inputs: string): Promise<void> {
  const paths = pathsOf(run);
  try {
    removePath(paths.folder);
    if (await hasOtherInputs(run, saved)) return;
    const state = {
      key: await keyOf(run, saved.probes),
      inputs,
      savedAt: Date.now(),
      output: run.progress.secrets.mask(saved.output),
      initialBytes: saved.initialBytes,
      passedTargets: saved.passedTargets,
    };
    mkdirSync(paths.folder, { recursive: true });
    renameSync(saved.outputPath, paths.build);
    writeFileSync(paths.state, JSON.stringify(state));
  } catch {
    // The next run builds its own baseline.
  }
}

/** The last run's build, if it has these probes and nothing that it depends on has changed. */
export async function loadBaseline(
  run: Run,
  probes: readonly Probe[],
): Promise<SavedBaseline | undefined> {
  const paths = pathsOf(run);
  try {
    const { key, inputs, savedAt, ...saved } = stateSchema.parse(
      JSON.parse(readFileSync(paths.state, 'utf8')),
    );
    const age = Date.now() - savedAt;
    if (age < 0 || age > MAX_AGE_MS || !existsSync(paths.build)) return undefined;
    if (key !== (await keyOf(run, probes)) || inputs !== (await currentInputs(run)))
      return undefined;
    return { ...saved, outputPath: paths.build, probes };
  } catch {
    // There is none, or it is damaged.
    return undefined;
  }
}
