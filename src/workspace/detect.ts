import { existsSync, readdirSync } from 'node:fs';
import { extname, join } from 'node:path';
import { scriptUses, type Usage } from '../code/references.js';
import { MANIFEST_FILE } from './manifest.js';
import type { Manifest } from './manifest-schema.js';
import { STYLES } from './project.js';
import { appSources, fileCode } from './sources.js';
import type { Workspace } from './workspace.js';

/** The manifest keys that can be detected. For these, the workspace overrules the manifest. */
const DETECTED_KEYS = [
  'angularMajorVersion',
  'packageManager',
  'style',
  'ssr',
  'routing',
  'zoneless',
] as const;

export const ROUTER: Usage = { names: ['provideRouter', 'RouterModule.forRoot'] };
const ZONELESS: Usage = {
  names: ['provideZonelessChangeDetection', 'provideExperimentalZonelessChangeDetection'],
};

export interface Correction {
  key: (typeof DETECTED_KEYS)[number];
  stated: unknown;
  actual: unknown;
}

/** Whether the app's own code uses something. Tests, comments and unused imports do not count. */
export function sourcesUse(workspace: Workspace, usage: Usage): boolean {
  for (const [file, text] of appSources(workspace)) if (scriptUses(file, text, usage)) return true;
  return false;
}

function styleOf({ project }: Workspace): Manifest['style'] {
  // A library's own theme file may be in another language than the app's.
  const main = project.styles.find((path) => /(^|\/)styles\.\w+$/.test(path)) ?? project.styles[0];
  return STYLES.find((style) => `.${style}` === extname(main ?? '')) ?? 'css';
}

function budgetProfileOf({ project }: Workspace): Manifest['budgetProfile'] {
  const limit = project.options.budgets?.find(({ type }) => type === 'initial')?.maximumError;
  const [, amount, unit = ''] = /^([\d.]+)\s*([km]?)b?$/i.exec(limit ?? '') ?? [];
  const megabytes = Number(amount) / ({ m: 1, k: 1e3 }[unit.toLowerCase()] ?? 1e6);
  if (megabytes <= 1) return 'strict';
  return megabytes <= 4 ? 'balanced' : 'permissive';
}

export function hasEslintConfig({ root, project }: Workspace): boolean {
  return [root, join(root, project.root)]
    .flatMap((folder) => (existsSync(folder) ? readdirSync(folder) : []))
    .some((name) => /^(eslint\.config\.|\.eslintrc)/.test(name));
}

export function hasLinter(workspace: Workspace): boolean {
  return 'lint' in workspace.project.targets || hasEslintConfig(workspace);
}

export function rendersOnServer({ project }: Workspace): boolean {
  return Boolean(project.options.ssr ?? project.options.server ?? project.targets.server);
}

export function detectManifest(workspace: Workspace): Manifest {
  const { project } = workspace;

  const loadsZone = [project.options.polyfills ?? []]
    .flat()
    .some((name) => (fileCode(workspace, name) ?? name).includes('zone.js'));
  return {
    projectName: project.name,
    angularMajorVersion: workspace.angularMajor,
    packageManager: workspace.packageManager.name,
    style: styleOf(workspace),
    ssr: rendersOnServer(workspace),
    routing: sourcesUse(workspace, ROUTER),
    zoneless: !loadsZone || sourcesUse(workspace, ZONELESS),
    lintersConfigured: hasLinter(workspace),
    rxjsLinting: 'auto',
    budgetProfile: budgetProfileOf(workspace),
  };
}

export function manifestCorrections(workspace: Workspace): Correction[] {
  const { manifest } = workspace;
  if (!manifest) return [];
  const detected = detectManifest(workspace);
  return DETECTED_KEYS.map((key) => ({ key, stated: manifest[key], actual: detected[key] })).filter(
    ({ stated, actual }) => stated !== undefined && String(stated) !== String(actual),
  );
}

export function manifestWarnings(workspace: Workspace): string[] {
  return manifestCorrections(workspace).map(
    ({ key, stated, actual }) =>
      `${MANIFEST_FILE} says ${key} is ${String(stated)}, but the workspace has ${String(actual)}. The workspace wins.`,
  );
}

/** Says why a run's changes are not linted, if they are not. */
export function linterWarnings(workspace: Workspace): string[] {
  if (workspace.manifest?.lintersConfigured ?? hasLinter(workspace)) return [];
  return [
    hasLinter(workspace)
      ? `The workspace has a linter, but lintersConfigured is false in ${MANIFEST_FILE}.`
      : 'No linter is configured (lintersConfigured), so the changes are not linted.',
  ];
}
