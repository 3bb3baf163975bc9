import { delimiter } from 'node:path';
import type * as Core from '@angular-devkit/core';
import type * as Schematics from '@angular-devkit/schematics';
import type * as Tools from '@angular-devkit/schematics/tools/index.js';
import { isJsonObject, readJson, valueAt } from '../system/json.js';
import { Log } from '../system/log.js';
import { Runner } from '../system/runner.js';
import { readText } from '../system/text-file.js';
import { cacheCompiledCode, printLine, runJob } from '../system/worker.js';
import { loadDevkit } from '../workspace/devkit.js';
import { addPackages } from '../workspace/package-manager.js';
import { PACKAGE_FILE } from '../workspace/packages.js';
import { ANGULAR_FILE } from '../workspace/project.js';
import { addAngularFirst, installDeclared } from './install-angular.js';
import type { SchematicJob } from './schematic.js';

const root = process.cwd();

class StdoutLog extends Log {
  override write(text: string): void {
    printLine(text.replace(/^/gm, '  | '));
  }
}

/**
 * Replaces the devkit's install task. It uses our settings, and runs only if the dependencies
 * changed.
 */
function installer({ packageManager }: SchematicJob): (task?: unknown) => Promise<void> {
  // The parent process enforces the timeout, and kills this process and its children.
  const runner = new Runner({ cwd: root, log: new StdoutLog(), isSupervised: true });
  const place = { root, packageManager };
  let installed = readText(PACKAGE_FILE) ?? '{}';
  return async (task) => {
    const wanted = valueAt(task, ['packageName']);
    await installDeclared(runner, place, installed);
    if (typeof wanted === 'string' && wanted !== '') {
      const rest = await addAngularFirst(runner, place, wanted.split(' '), false);
      if (rest.length > 0) await addPackages(runner, packageManager, rest, false);
    }
    installed = readText(PACKAGE_FILE) ?? '{}';
  };
}

/** The defaults in angular.json, such as the style language of generated components. */
function workspaceDefaults(project: string, collection: string, name: string): object {
  const config = readJson(ANGULAR_FILE);
  const layers = [['schematics'], ['projects', project, 'schematics']].flatMap((place) => [
    valueAt(config, [...place, collection, name]),
    valueAt(config, [...place, `${collection}:${name}`]),
  ]);
  return Object.assign({}, ...layers.filter(isJsonObject)) as object;
}

cacheCompiledCode();
await runJob<SchematicJob>(async (job) => {
  const core = loadDevkit<typeof Core>(root, '@angular-devkit/core');
  const schematics = loadDevkit<typeof Schematics>(root, '@angular-devkit/schematics');
  const tools = loadDevkit<typeof Tools>(root, '@angular-devkit/schematics/tools');

  const workflow = new tools.NodeWorkflow(root, {
    packageManager: job.packageManager.name,
    registry: new core.schema.CoreSchemaRegistry(schematics.formats.standardFormats),
    resolvePaths: [root, ...(process.env.NODE_PATH?.split(delimiter) ?? [])],
    schemaValidation: true,
    optionTransforms: [
      ({ collection, name, schemaJson }, given) => ({
        ...(!schemaJson || valueAt(schemaJson, ['properties', 'project'])
          ? { project: job.project }
          : {}),
        ...workspaceDefaults(job.project, collection.name, name),
        ...given,
      }),
    ],
  });
  workflow.registry.addPostTransform(core.schema.transforms.addUndefinedDefaults);
  workflow.registry.addSmartDefaultProvider('projectName', () => job.project);
  workflow.registry.addSmartDefaultProvider('workingDirectory', () => undefined);

  const install = installer(job);
  workflow.engineHost.registerTaskExecutor({
    name: 'node-package',
    create: () => Promise.resolve(install),
  });
  workflow.reporter.subscribe((event) => {
    if (event.kind !== 'error') return printLine(`${event.kind} ${event.path}`);
    printLine(
      `error: ${event.path} ${event.description === 'alreadyExist' ? 'exists' : 'is missing'}`,
    );
  });
  const logger = new core.logging.Logger('schematic');
  logger.subscribe(({ level, message }) => printLine(`${level}: ${message}`));

  const { collection, name: schematic, options } = job;
  await new Promise<void>((complete, error) => {
    workflow
      .execute({ collection, schematic, options, logger, allowPrivate: true })
      .subscribe({ complete, error });
  });
  // Some schematics add to package.json and forget to install.
  await install();
  return true;
});
