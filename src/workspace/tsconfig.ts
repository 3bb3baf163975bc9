import { dirname, join, resolve } from 'node:path';
import { readJson, type JsonObject } from '../system/json.js';
import { ancestors, isFile, relativePath } from '../system/paths.js';
import type { Workspace } from './workspace.js';

interface TsConfig {
  extends?: string | string[];
  compilerOptions?: JsonObject;
}

/** A compiler option, with the folder of the config that sets it. */
interface Setting {
  value: unknown;
  folder: string;
}

function parentFile(folder: string, parent: string): string | undefined {
  const stems = parent.startsWith('.')
    ? [resolve(folder, parent)]
    : ancestors(folder).map((above) => join(above, 'node_modules', parent));
  return stems.flatMap((stem) => [stem, `${stem}.json`, join(stem, 'tsconfig.json')]).find(isFile);
}

function settingIn(file: string | undefined, name: string, seen: string[]): Setting | undefined {
  if (file === undefined || seen.includes(file)) return undefined;
  const { extends: parents = [], compilerOptions } = readJson<TsConfig>(file) ?? {};
  const [value, folder] = [compilerOptions?.[name], dirname(file)];
  if (value !== undefined) return { value, folder };
  return [parents]
    .flat()
    .map((parent) => settingIn(parentFile(folder, parent), name, [...seen, file]))
    .findLast(Boolean);
}

/** An option of the app's build, through all that its config extends. */
function compilerOption({ root, project }: Workspace, name: string): Setting | undefined {
  return settingIn(join(root, project.options.tsConfig ?? 'tsconfig.json'), name, []);
}

/** Whether the compiler keeps each import that is not marked with `type`. */
export function importsVerbatim(workspace: Workspace): boolean {
  return compilerOption(workspace, 'verbatimModuleSyntax')?.value === true;
}

/** Gives the paths in the workspace that `paths` and `baseUrl` let a specifier mean. */
export function aliasResolver(workspace: Workspace): (specifier: string) => string[] {
  const [paths, baseUrl] = ['paths', 'baseUrl'].map((name) => compilerOption(workspace, name));
  const base = baseUrl ? resolve(baseUrl.folder, String(baseUrl.value)) : paths?.folder;
  const aliases = Object.entries((paths?.value ?? {}) as Record<string, string[]>);
  return (specifier) => {
    if (base === undefined) return [];
    const targets = aliases.flatMap(([alias, files]) => {
      const [start = '', end] = alias.split('*');
      if (end === undefined) return alias === specifier ? files : [];
      if (!specifier.startsWith(start) || !specifier.endsWith(end)) return [];
      const part = specifier.slice(start.length, specifier.length - end.length);
      return files.map((file) => file.replace('*', () => part));
    });
    return [...targets, ...(baseUrl ? [specifier] : [])].map((target) =>
      relativePath(workspace.root, resolve(base, target)),
    );
  };
}
