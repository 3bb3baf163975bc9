// A configuration replaces each option that it names, lists included. A setup must reach them all.
import { posix } from 'node:path';
import type { EntryPoint } from '../code/providers.js';
import { indexOf, type BuildOptions, type Project, type Target } from './project.js';

/** The lists that a test target may have of its own. */
const TEST_LISTS = ['assets', 'polyfills', 'scripts', 'styles', 'stylePreprocessorOptions'];

/** One set of options in the project's file: a target's own, or a configuration's. */
export interface OptionSet {
  /** Its JSON path in that file. */
  path: string[];
  options: BuildOptions;
}

function setsOf({ targets, targetsPath }: Project, target: string): OptionSet[] {
  const { options = {}, configurations = {} } = targets[target] ?? {};
  return [
    { path: [...targetsPath, target, 'options'], options },
    ...Object.entries(configurations).map(([name, overrides]) => ({
      path: [...targetsPath, target, 'configurations', name],
      options: overrides,
    })),
  ];
}

/** The build's own options, then each configuration that has this option itself. */
export function buildSetsWith(project: Project, option: string): OptionSet[] {
  return setsOf(project, 'build').filter(({ options }, index) => index === 0 || option in options);
}

/** The same, and the test target's where it has its own. */
export function setsWith(project: Project, option: string): OptionSet[] {
  const forTests = TEST_LISTS.includes(option) ? setsOf(project, 'test') : [];
  return [
    ...buildSetsWith(project, option),
    ...forTests.filter(({ options }) => option in options),
  ];
}

function variantsOf(target: Target | undefined): BuildOptions[] {
  const { options, configurations = {} } = target ?? {};
  return [{}, ...Object.values(configurations)].map((overrides) => ({ ...options, ...overrides }));
}

/** The merged options of each configuration. Those of the build that is proved come first. */
export function buildVariants(project: Project): BuildOptions[] {
  return [project.options, ...variantsOf(project.targets.build)];
}

/** The source of the app's page, for each configuration that has another. */
export function indexFiles(project: Project): string[] {
  const files = buildVariants(project).map((options) => indexOf(options, project.sourceRoot).file);
  return [...new Set(files)];
}

function replacementsOf({ fileReplacements = [] }: BuildOptions): Record<string, string> {
  return Object.fromEntries(
    fileReplacements.map((item) => [
      posix.normalize(item.replace ?? item.src ?? ''),
      posix.normalize(item.with ?? item.replaceWith ?? ''),
    ]),
  );
}

/** Each entry point of the app. That of the build that is proved comes first. */
export function entryPoints(project: Project): EntryPoint[] {
  const entries = [
    ...buildVariants(project).flatMap((options) =>
      [options.main ?? options.browser ?? project.entry.file, options.server].map((file) => ({
        file,
        options,
      })),
    ),
    // The webpack builder has a target for the server, whose `main` is often Express's file.
    ...(project.targets.server ? variantsOf(project.targets.server) : []).map((options) => ({
      file: posix.join(project.sourceRoot, 'main.server.ts'),
      options,
    })),
  ].flatMap(({ file, options }) =>
    typeof file === 'string' ? { file, replacements: replacementsOf(options) } : [],
  );
  return [...new Map(entries.map((entry) => [JSON.stringify(entry), entry])).values()];
}
