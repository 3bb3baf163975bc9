import type * as Architect from '@angular-devkit/architect';
import type * as ArchitectNode from '@angular-devkit/architect/node/index.js';
import type * as Core from '@angular-devkit/core';
import type * as CoreNode from '@angular-devkit/core/node/index.js';
import { join } from 'node:path';
import { say, work } from '../system/worker.js';
import { loadDevkit } from '../workspace/devkit.js';
import type { BuildJob } from './build.js';

const root = process.cwd();

// This is what `ng build` does, less its start-up, and with options that no flag can carry.
await work<BuildJob>(async ({ project, configuration, overrides }) => {
  const core = loadDevkit<typeof Core>(root, '@angular-devkit/core');
  const coreNode = loadDevkit<typeof CoreNode>(root, '@angular-devkit/core/node');
  const architect = loadDevkit<typeof Architect>(root, '@angular-devkit/architect');
  const architectNode = loadDevkit<typeof ArchitectNode>(root, '@angular-devkit/architect/node');

  const files = core.workspaces.createWorkspaceHost(new coreNode.NodeJsSyncHost());
  const { workspace } = await core.workspaces.readWorkspace(join(root, 'angular.json'), files);
  const host = new architectNode.WorkspaceNodeModulesArchitectHost(workspace, root);
  const registry = new core.schema.CoreSchemaRegistry();
  registry.addPostTransform(core.schema.transforms.addUndefinedDefaults);
  registry.useXDeprecatedProvider(say);
  const logger = new core.logging.Logger('build');
  logger.subscribe(({ message }) => say(message));

  const target = { project, target: 'build', ...(configuration ? { configuration } : {}) };
  const run = await new architect.Architect(host, registry).scheduleTarget(
    target,
    overrides as Core.JsonObject,
    { logger },
  );
  const { success, error } = await run.lastOutput;
  await run.stop();
  if (error) say(`Error: ${error}`);
  return success;
});
