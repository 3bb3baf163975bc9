import { posix } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import type { JsonObject } from '../system/json.js';

export const ANGULAR_FILE = 'angular.json';
export const NX_PROJECT_FILE = 'project.json';

export const STYLES = ['css', 'scss', 'sass', 'less'] as const;

export type StyleEntry = string | { input: string; inject?: boolean };

export type Asset = string | { glob: string; input: string; output?: string };

export interface Budget {
  type: string;
  name?: string;
  baseline?: string;
  maximumWarning?: string;
  maximumError?: string;
  error?: string;
}

export interface BuildOptions extends JsonObject {
  browser?: string;
  main?: string;
  server?: string;
  ssr?: boolean | { entry?: string };
  assets?: Asset[];
  index?: string | false | { input: string; output?: string };
  tsConfig?: string;
  polyfills?: string | string[];
  styles?: StyleEntry[];
  budgets?: Budget[];
  fileReplacements?: { replace?: string; with?: string; src?: string; replaceWith?: string }[];
}

export interface Target {
  builder: string;
  options?: BuildOptions;
  configurations?: Record<string, BuildOptions>;
  defaultConfiguration?: string;
}

export interface ProjectJson {
  projectType?: string;
  root?: string;
  sourceRoot?: string;
  architect?: Record<string, Target>;
  targets?: Record<string, Target>;
}

export interface AngularJson {
  cli?: { packageManager?: string };
  projects?: Record<string, ProjectJson>;
}

/** The application that libraries are added to. Paths are relative to the workspace. */
export interface Project {
  name: string;
  root: string;
  sourceRoot: string;
  targets: Record<string, Target>;
  /** angular.json, or under Nx the project's own file, and the JSON path of `targets` in it. */
  configFile: string;
  targetsPath: string[];
  /** `production`, or the default where the project has none. */
  configuration: string | undefined;
  /** The build options under that configuration. */
  options: BuildOptions;
  /** The build option that names the entry point, and its value. */
  entry: { option: 'browser' | 'main'; file: string };
  /** The source of the app's page, and its name in the build. */
  index: { file: string; output: string };
  /** The global stylesheets that the page loads. */
  styles: string[];
}

export function styleInput(entry: StyleEntry): string {
  return posix.normalize(typeof entry === 'string' ? entry : entry.input);
}

/** Whether it is built by Angular's application builder, and not by webpack or a builder of its own. */
export function usesEsbuild({ targets }: Project): boolean {
  return /^(@angular\/build|@angular-devkit\/build-angular|@nx\/angular):application$/.test(
    targets.build?.builder ?? '',
  );
}

function chooseApplication(config: AngularJson, wanted?: string): [string, ProjectJson] {
  const applications = Object.entries(config.projects ?? {}).filter(
    ([, project]) => project.projectType !== 'library' && targetsOf(project).build,
  );
  const [first] = applications;
  if (!first) {
    throw new IntegrateError(
      'no-application',
      'This workspace has no application with a build target, so nothing could be built or proved.',
      'Add one with: ng generate application NAME',
    );
  }
  if (wanted === undefined && applications.length === 1) return first;
  const named = applications.find(([name]) => name === wanted);
  if (named) return named;

  const names = applications.map(([name]) => name).join(', ');
  const hint = `Name one, as in: --project ${first[0]}`;
  throw wanted === undefined
    ? new IntegrateError('project-required', `There are several applications: ${names}.`, hint)
    : new IntegrateError('unknown-project', `No application is named "${wanted}": ${names}.`, hint);
}

function targetsOf(project: ProjectJson): Record<string, Target> {
  return project.architect ?? project.targets ?? {};
}

export function indexOf({ index }: BuildOptions, sourceRoot: string): Project['index'] {
  if (index && typeof index === 'object') {
    return { file: index.input, output: index.output ?? 'index.html' };
  }
  const file = index || posix.join(sourceRoot, 'index.html');
  return { file, output: posix.basename(file) };
}

export function readProject(config: AngularJson, wanted?: string, isNx: boolean = false): Project {
  const [name, project] = chooseApplication(config, wanted);
  const root = project.root ?? '';
  const sourceRoot = project.sourceRoot ?? posix.join(root, 'src');
  const targets = targetsOf(project);
  const { options: base, configurations = {}, defaultConfiguration } = targets.build as Target;
  const configuration = configurations.production ? 'production' : defaultConfiguration;
  const overrides = (configuration?.split(',') ?? []).map((part) => configurations[part.trim()]);
  const options = Object.assign({}, base, ...overrides) as BuildOptions;

  return {
    name,
    root,
    sourceRoot,
    targets,
    configFile: isNx ? posix.join(root, NX_PROJECT_FILE) : ANGULAR_FILE,
    targetsPath: isNx
      ? ['targets']
      : ['projects', name, project.architect ? 'architect' : 'targets'],
    configuration,
    options,
    entry: options.main
      ? { option: 'main', file: options.main }
      : { option: 'browser', file: options.browser ?? posix.join(sourceRoot, 'main.ts') },
    index: indexOf(options, sourceRoot),
    styles: (options.styles ?? [])
      .filter((entry) => typeof entry === 'string' || entry.inject !== false)
      .map(styleInput),
  };
}
