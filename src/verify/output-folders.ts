import { existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { isJsonObject, valueAt, type JsonObject } from '../system/json.js';
import type { Project } from '../workspace/project.js';

const BROWSER = 'browser';

/** The app's own names for its output folders, on which its server and stylesheets depend. */
function ownFolders({ options }: Project): { browser?: string; media?: string } {
  const own = valueAt(options, ['outputPath']);
  if (!isJsonObject(own)) return {};
  const { browser, media } = own as Record<string, string | undefined>;
  // An empty browser folder is ignored, because the pages would be mixed with our own files.
  return { ...(browser && { browser }), ...(media !== undefined && { media }) };
}

/** The `outputPath` option that builds into `base`, with the app's own layout. */
export function outputOption(project: Project, base: string): string | JsonObject {
  const own = ownFolders(project);
  return Object.keys(own).length > 0 ? { base, ...own } : base;
}

/** Links browser/ to the app's own folder, because our code looks for the pages there. */
export function linkBrowserFolder(project: Project, base: string): void {
  const { browser = BROWSER } = ownFolders(project);
  if (existsSync(join(base, browser)) && !existsSync(join(base, BROWSER)))
    symlinkSync(browser, join(base, BROWSER), 'junction');
}
