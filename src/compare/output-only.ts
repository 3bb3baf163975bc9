import { isDeepStrictEqual } from 'node:util';
import { usesEsbuild, type BuildOptions, type Project } from '../workspace/project.js';

// These only name or annotate the output, whatever their value.
const OUTPUT_OPTIONS = ['sourceMap', 'namedChunks', 'outputHashing'];
// These add steps that can fail, so a build with one of them off does less.
const EXTRA_STEPS = [
  'optimization',
  'extractLicenses',
  'budgets',
  'serviceWorker',
  'subresourceIntegrity',
];
// Rendering runs the app, where development mode has checks of its own.
const RENDERING_OPTIONS = ['server', 'ssr', 'prerender', 'appShell'];
const ON_BY_DEFAULT: BuildOptions = { optimization: true, extractLicenses: true };

/**
 * Whether a build configuration compiles the same sources with the same settings as the production
 * one, and differs only in doing less to the output. It then passes if the production build does.
 */
export function differsOnlyInOutput(project: Project, configuration: string): boolean {
  const { options: base, configurations } = project.targets.build ?? {};
  const production = { ...ON_BY_DEFAULT, ...project.options };
  const other = { ...ON_BY_DEFAULT, ...base, ...configurations?.[configuration] };
  if (!usesEsbuild(project) || RENDERING_OPTIONS.some((name) => other[name])) return false;
  return Object.keys({ ...production, ...other }).every(
    (name) =>
      OUTPUT_OPTIONS.includes(name) ||
      (EXTRA_STEPS.includes(name) && !other[name]) ||
      isDeepStrictEqual(other[name], production[name]),
  );
}
