import { argumentOf, findBootstrap, isModuleBootstrap } from '../code/bootstrap.js';
import type { Place, ReadFile } from '../code/follow.js';
import { findHashRouting, findRoutes, type Route } from '../code/routes.js';
import { tryParse, type Source } from '../code/source.js';
import { IntegrateError } from '../system/errors.js';
import { entryPoints } from '../workspace/configurations.js';
import { sourcesMention } from '../workspace/detect.js';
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

/** Parses only the files that have one of these words. */
function sourcesWith(workspace: Workspace, words: RegExp): Source[] {
  return [...appSources(workspace)].flatMap(([file, text]) =>
    words.test(text) ? (tryParse(file, text) ?? []) : [],
  );
}

/** The files that may set the router up. */
export function routerSources(workspace: Workspace): Source[] {
  return sourcesWith(workspace, /\b(?:provideRouter|RouterModule\s*\.forRoot)\b/);
}

function rootModule({ project }: Workspace, read: ReadFile): Place | undefined {
  const call = findBootstrap(project.entry.file, read);
  return isModuleBootstrap(call) ? argumentOf(call, 0) : undefined;
}

/** The app's routes, or undefined if they cannot all be read from its source. */
export function appRoutes(workspace: Workspace): Route[] | undefined {
  if (sourcesMention(workspace, /\.resetConfig\(|\bprovide:\s*ROUTES\b/)) return undefined;
  const read = readerOf(workspace);
  try {
    return findRoutes(routerSources(workspace), rootModule(workspace, read), read);
  } catch (error) {
    if (error instanceof IntegrateError) return undefined;
    throw error;
  }
}

export function hashRouting(workspace: Workspace): { file: string; setting: string } | undefined {
  const sources = sourcesWith(workspace, /withHashLocation|useHash|HashLocationStrategy/);
  return findHashRouting(sources, readerOf(workspace));
}
