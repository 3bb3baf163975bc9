import { argumentOf, findBootstrap, isModuleBootstrap } from '../code/bootstrap.js';
import type { NodeInFile, ReadFile } from '../code/follow.js';
import { scriptUses } from '../code/references.js';
import { findHashRouting, findRoutes, type Route } from '../code/routes.js';
import { tryParse, type Source } from '../code/source.js';
import { IntegrateError } from '../system/errors.js';
import { entryPoints } from '../workspace/configurations.js';
import { ROUTER, sourcesUse } from '../workspace/detect.js';
import { appSources } from '../workspace/sources.js';
import { aliasResolver } from '../workspace/tsconfig.js';
import { fileText, type Workspace } from '../workspace/workspace.js';

/** Reads the app's files as its production build does. */
function readerOf(workspace: Workspace): ReadFile {
  const replacements = entryPoints(workspace.project)[0]?.replacements ?? {};
  const read: ReadFile = (file) => fileText(workspace, replacements[file] ?? file);
  read.resolveAlias = aliasResolver(workspace);
  return read;
}

function sourcesWhere(
  workspace: Workspace,
  test: (file: string, text: string) => boolean,
): Source[] {
  return [...appSources(workspace)].flatMap(([file, text]) =>
    test(file, text) ? (tryParse(file, text) ?? []) : [],
  );
}

/** The files that set the router up. */
export function routerSources(workspace: Workspace): Source[] {
  return sourcesWhere(workspace, (file, text) => scriptUses(file, text, ROUTER));
}

function rootModule({ project }: Workspace, read: ReadFile): NodeInFile | undefined {
  const call = findBootstrap(project.entry.file, read);
  return isModuleBootstrap(call) ? argumentOf(call, 0) : undefined;
}

/** The app's routes, or undefined if they cannot all be read from its source. */
export function appRoutes(workspace: Workspace): Route[] | undefined {
  if (sourcesUse(workspace, { names: ['.resetConfig', 'provide: ROUTES'] })) return undefined;
  const read = readerOf(workspace);
  try {
    return findRoutes(routerSources(workspace), rootModule(workspace, read), read);
  } catch (error) {
    if (error instanceof IntegrateError) return undefined;
    throw error;
  }
}

export function hashRouting(workspace: Workspace): { file: string; setting: string } | undefined {
  const words = ['withHashLocation', 'useHash', 'HashLocationStrategy'];
  const sources = sourcesWhere(workspace, (_, text) => words.some((word) => text.includes(word)));
  return findHashRouting(sources, readerOf(workspace));
}
