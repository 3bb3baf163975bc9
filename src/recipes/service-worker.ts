import { readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parseJson } from '../system/json.js';
import { relativePath } from '../system/paths.js';
import { isInPackage } from '../workspace/module-paths.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import type { StepInput } from './schema.js';

interface Config {
  assetGroups?: { name?: string; resources?: { files?: string[]; urls?: string[] } }[];
  dataGroups?: { urls?: string[] }[];
}

/** Files of the build that the app asks for at run time. */
export interface RuntimeAssets {
  name: string;
  /** A glob below the app's base href, and the files that it matches. */
  glob: string;
  files: string[];
  /** The page loads them before the service worker runs, so they must be prefetched. */
  isNeededAtStart: boolean;
}

/** Matches the service worker's own glob syntax, in which (a|b) is an alternative. */
function matches(pattern: string, file: string): boolean {
  const parts: Record<string, string> = {
    '**/': '(?:.+/)?',
    '**': '.*',
    '*': '[^/]*',
    '?': '[^/]',
  };
  const source = pattern
    .replace(/^!?\/?/, '')
    .replace(/\*\*\/?|[*?.+]/g, (part) => parts[part] ?? `\\${part}`);
  return new RegExp(`^${source}$`).test(file);
}

/**
 * Steps that make Angular's service worker cache these assets, unless its config already mentions
 * them.
 */
export function cacheOffline(workspace: Workspace, assets: readonly RuntimeAssets[]): StepInput[] {
  const { root, options } = workspace.project;
  const { serviceWorker, ngswConfigPath } = options;
  if (!serviceWorker) return [];
  const file =
    [serviceWorker, ngswConfigPath].find((path) => typeof path === 'string') ??
    posix.join(root, 'ngsw-config.json');
  const text = fileText(workspace, file);
  if (text === undefined) return [];
  const { assetGroups = [], dataGroups = [] } = parseJson(text, file) as Config;
  // An exclusion counts too: it is the team's decision.
  const patterns = [
    ...assetGroups.flatMap(({ resources }) => [resources?.files ?? [], resources?.urls ?? []]),
    ...dataGroups.map(({ urls = [] }) => urls),
  ].flat();
  return assets
    .filter(({ name }) => !assetGroups.some((group) => group.name === name))
    .filter(({ files }) => files.some((path) => !patterns.some((other) => matches(other, path))))
    .map(({ name, glob, isNeededAtStart }) => ({
      kind: 'json',
      file,
      path: ['assetGroups'],
      listItem: true,
      value: {
        name,
        installMode: isNeededAtStart ? 'prefetch' : 'lazy',
        updateMode: 'prefetch',
        resources: { files: [`/${glob}`] },
      },
    }));
}

/** The folders that the build copies out of packages. */
export function packageAssets(workspace: Workspace): RuntimeAssets[] {
  const outputs = new Map<string, string[]>();
  for (const asset of workspace.project.options.assets ?? []) {
    if (typeof asset === 'string' || !isInPackage(asset.input)) continue;
    const output = posix.join('.', asset.output ?? '').replace(/\/$/, '');
    // The root holds everything else too.
    if (output === '.') continue;
    const files = filesIn(workspace, asset.input).map((file) => `${output}/${file}`);
    outputs.set(output, [...(outputs.get(output) ?? []), ...files]);
  }
  return [...outputs].map(([name, files]) => ({
    name,
    glob: `${name}/**`,
    files,
    isNeededAtStart: false,
  }));
}

/** The files below a folder of the workspace, relative to it. */
export function filesIn({ root }: Workspace, folder: string): string[] {
  const directory = join(root, folder);
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relativePath(directory, join(parentPath, name)));
}
