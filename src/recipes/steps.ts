// Helpers that keep the catalog's entries short.
import { posix } from 'node:path';
import type { Usage } from '../code/references.js';
import { rendersOnServer, sourcesUse } from '../workspace/detect.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Imports, StepInput } from './schema.js';

export const HTTP_CLIENT: Usage = { names: ['provideHttpClient', 'HttpClientModule'] };
export const ANIMATIONS: Usage = {
  names: [
    'provideAnimations',
    'provideAnimationsAsync',
    'provideNoopAnimations',
    'BrowserAnimationsModule',
    'NoopAnimationsModule',
  ],
};

export function install(packages: string[], dev: string[] = []): StepInput[] {
  const isDev = (spec: string): boolean => dev.some((name) => spec.startsWith(`${name}@`));
  const steps = [false, true].map((kind) => ({
    kind: 'install' as const,
    packages: packages.filter((spec) => isDev(spec) === kind),
    dev: kind,
  }));
  return steps.filter((step) => step.packages.length > 0);
}

export function provider(code: string, imports: Imports): StepInput {
  return { kind: 'provider', code, imports };
}

export function stylesheet(path: string): StepInput {
  return { kind: 'stylesheet', path };
}

/** The text may start with a line break, as in a template literal, which is dropped. */
export function file(path: string, text: string): StepInput {
  return { kind: 'file', file: path, text: text.replace(/^\n/, '') };
}

/** A path in the folder of the app's code, as steps and imports take it. */
export function appFile({ project }: Workspace, name: string): string {
  return `./${posix.join(project.sourceRoot, 'app', name)}`;
}

/** Adds to a list among the build options. */
export function buildListItem(
  { project }: Workspace,
  option: string[],
  value: string | Record<string, string>,
): StepInput {
  const path = [...project.targetsPath, 'build', 'options', ...option];
  return { kind: 'json', file: project.configFile, path, value, listItem: true };
}

export function allowCommonJs(workspace: Workspace, ...names: string[]): StepInput[] {
  return names.map((name) => buildListItem(workspace, ['allowedCommonJsDependencies'], name));
}

export function httpClient(workspace: Workspace): StepInput[] {
  // From Angular 21 on, every app has an HttpClient, and a provider would only change its settings.
  if (workspace.angularMajor >= 21) return [];
  if (sourcesUse(workspace, HTTP_CLIENT)) return [];
  // A server needs fetch. Elsewhere the default stays, since fetch reports no upload progress.
  const features = rendersOnServer(workspace) ? ['withFetch'] : [];
  const code = `provideHttpClient(${features.map((name) => `${name}()`).join()})`;
  return [provider(code, { '@angular/common/http': ['provideHttpClient', ...features] })];
}

export function animations(workspace: Workspace): StepInput[] {
  if (sourcesUse(workspace, ANIMATIONS)) return [];
  const imports = { '@angular/platform-browser/animations/async': ['provideAnimationsAsync'] };
  return [provider('provideAnimationsAsync()', imports)];
}

/** An `isSetUp` that holds where the app's code uses any of these names. */
export function appUses(
  names: Usage['names'],
  importing?: string,
): (workspace: Workspace) => boolean {
  return (workspace) => sourcesUse(workspace, { names, importing });
}
