import type * as Architect from '@angular-devkit/architect';
import type * as ArchitectNode from '@angular-devkit/architect/node/index.js';
import type * as Core from '@angular-devkit/core';
import type * as CoreNode from '@angular-devkit/core/node/index.js';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cacheCompiledCode, serveJobs, printLine } from '../system/worker.js';
import { loadDevkit } from '../workspace/devkit.js';
import type { BuildJob, PreloadJob } from './builder.js';
import { parseDeclarations, shareParsedDeclarations } from './declaration-cache.js';

const root = process.cwd();

/**
 * The functions that @nx/devkit re-exports. They are loaded from `nx`, which every Nx workspace
 * has.
 */
interface NxDevkit {
  createProjectGraphAsync: () => Promise<unknown>;
  readProjectsConfigurationFromProjectGraph: (graph: unknown) => unknown;
  runExecutor: (
    target: object,
    overrides: object,
    context: object,
  ) => Promise<AsyncIterable<{ success: boolean }>>;
}

// This does what `ng build` does, without its startup time, and with options that have no flag.
async function buildWithArchitect({ target, overrides }: BuildJob): Promise<boolean> {
  const core = loadDevkit<typeof Core>(root, '@angular-devkit/core');
  const coreNode = loadDevkit<typeof CoreNode>(root, '@angular-devkit/core/node');
  const architect = loadDevkit<typeof Architect>(root, '@angular-devkit/architect');
  const architectNode = loadDevkit<typeof ArchitectNode>(root, '@angular-devkit/architect/node');

  const files = core.workspaces.createWorkspaceHost(new coreNode.NodeJsSyncHost());
  const { workspace } = await core.workspaces.readWorkspace(join(root, 'angular.json'), files);
  const host = new architectNode.WorkspaceNodeModulesArchitectHost(workspace, root);
  const registry = new core.schema.CoreSchemaRegistry();
  registry.addPostTransform(core.schema.transforms.addUndefinedDefaults);
  registry.useXDeprecatedProvider(printLine);
  const logger = new core.logging.Logger('build');
  logger.subscribe(({ message }) => printLine(message));

  const run = await new architect.Architect(host, registry).scheduleTarget(
    target,
    overrides as Core.JsonObject,
    { logger },
  );
  const { success, error } = await run.lastOutput;
  await run.stop();
  if (error) printLine(`Error: ${error}`);
  return success;
}

async function buildWithNx({ target, overrides }: BuildJob): Promise<boolean> {
  const load = createRequire(join(root, 'package.json'));
  const nx = load('nx/src/devkit-exports') as NxDevkit;
  const projectGraph = await nx.createProjectGraphAsync();
  const context = {
    root,
    cwd: root,
    isVerbose: false,
    projectGraph,
    projectsConfigurations: nx.readProjectsConfigurationFromProjectGraph(projectGraph),
    nxJsonConfiguration: (
      load('nx/src/config/nx-json') as { readNxJson: () => unknown }
    ).readNxJson(),
  };
  let ok = false;
  for await (const { success } of await nx.runExecutor(target, overrides, context)) ok = success;
  return ok;
}

/** Preloads the compiler before the first job. If a package is missing, the build reports it. */
async function loadCompiler(): Promise<void> {
  const { resolve } = createRequire(join(root, 'package.json'));
  const load = async (name: string): Promise<unknown> => import(pathToFileURL(resolve(name)).href);
  try {
    shareParsedDeclarations(root);
    for (const name of ['core/node', 'architect/node']) loadDevkit(root, `@angular-devkit/${name}`);
  } catch {
    return;
  }
  await Promise.allSettled(['@angular/compiler-cli', '@angular/build'].map(load));
}

cacheCompiledCode();
if (process.env.NG_BUILD_PARALLEL_TS === '0') await loadCompiler();
await serveJobs<BuildJob | PreloadJob>(async (job) => {
  if ('preload' in job) return parseDeclarations(root, job.preload);
  return job.isNx ? buildWithNx(job) : buildWithArchitect(job);
});
