import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { isJsonObject, valueAt, type JsonObject } from '../system/json.js';
import type { Project } from '../workspace/project.js';

const BROWSER = 'browser';

/** The app's own names inside its output, on which its server and its stylesheets count. */
function ownFolders({ options }: Project): { browser?: string; media?: string } {
  const own = valueAt(options, ['outputPath']);
  if (!isJsonObject(own)) return {};
  const { browser, media } = own as Record<string, string | undefined>;
  // With no folder of their own, the pages would stand among our files.
  return { ...(browser && { browser }), ...(media !== undefined && { media }) };
}

/** The `outputPath` option that builds into `base`, with the app's own layout. */
export function outputOption(project: Project, base: string): string | JsonObject {
  const own = ownFolders(project);
  return Object.keys(own).length > 0 ? { base, ...own } : base;
}

/** Whatever reads a build looks for its pages under browser/. */
export function linkBrowserFolder(project: Project, base: string): void {
  const { browser = BROWSER } = ownFolders(project);
  if (existsSync(join(base, browser)) && !existsSync(join(base, BROWSER)))
    symlinkSync(browser, join(base, BROWSER), 'junction');
}
