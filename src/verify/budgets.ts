import { setJson, parseJson, valueAt } from '../system/json.js';
import { buildSetsWith } from '../workspace/configurations.js';
import type { Budget, BuildOptions } from '../workspace/project.js';
import type { Workspace } from '../workspace/workspace.js';

const PROFILES = {
  strict: { maximumWarning: '500kB', maximumError: '1MB' },
  balanced: { maximumWarning: '2MB', maximumError: '4MB' },
  permissive: { maximumWarning: '4MB', maximumError: '8MB' },
};
const UNITS: Record<string, number> = { k: 1e3, m: 1e6, g: 1e9 };

export type Profile = (typeof PROFILES)['strict'] & { name: keyof typeof PROFILES };

function bytesOf(size: string = ''): number {
  const [, amount, unit = ''] = /^([\d.]+)\s*([kmg]?)/i.exec(size) ?? [];
  return Math.round(Number(amount) * (UNITS[unit.toLowerCase()] ?? 1));
}

export function budgetWarnings(output: string): string[] {
  return [...output.matchAll(/(?:\[WARNING\]|Warning:) (.*exceeded maximum budget.*)/g)].map(
    ([, warning = '']) => warning,
  );
}

/** The size of what a browser loads first, from the build's own table. */
export function initialBytes(output: string): number | undefined {
  const size = /Initial total\s*\|\s*([\d.]+ \w+)/i.exec(output)?.[1];
  return size === undefined ? undefined : bytesOf(size);
}

/** The build's error message and the bundle size, if the initial bundle is over its budget. */
export function budgetError(output: string): { text: string; bytes: number } | undefined {
  const [, text, total] =
    /(?:\[ERROR\]|Error:) (bundle initial exceeded maximum budget.*total of ([\d.]+ \w+).*)/.exec(
      output,
    ) ?? [];
  return text === undefined ? undefined : { text, bytes: bytesOf(total) };
}

/** The budget profile that the team chose. One that we detected and wrote does not count. */
export function chosenProfile({ manifest }: Workspace): Profile['name'] | undefined {
  return manifest?.budgetProfile === manifest?.detectedBudgetProfile
    ? undefined
    : manifest?.budgetProfile;
}

function limitIn({ budgets }: BuildOptions): number {
  return bytesOf(budgets?.find(({ type }) => type === 'initial')?.maximumError);
}

/** The profile to raise the budget to for a bundle: the team's, or else the smallest that it fits. */
export function profileFor(workspace: Workspace, bytes: number): Profile | undefined {
  const chosen = chosenProfile(workspace);
  return (chosen ? [chosen] : (Object.keys(PROFILES) as Profile['name'][]))
    .map((name) => ({ name, ...PROFILES[name] }))
    .find(({ maximumError }) => {
      // The build rounds the size that it prints, so the size may appear to fit the current limit.
      const limit = bytesOf(maximumError);
      return bytes <= limit && limit > limitIn(workspace.project.options);
    });
}

/** Raises each exceeded initial budget in angular.json to the profile's limits. It never lowers one. */
export function withRaisedBudget(
  text: string,
  { project }: Workspace,
  profile: Profile,
  bytes: number,
): string {
  const broken = Math.max(bytes, limitIn(project.options));
  return buildSetsWith(project, 'budgets')
    .filter(({ options }) => limitIn(options) <= broken)
    .reduce((edited, set) => {
      const path = [...set.path, 'budgets'];
      const budgets = (valueAt(parseJson(edited, project.configFile), path) ?? []) as Budget[];
      const at = budgets.findIndex(({ type }) => type === 'initial');
      return (['maximumWarning', 'maximumError'] as const)
        .filter((limit) => bytesOf(budgets[at]?.[limit]) < bytesOf(profile[limit]))
        .reduce((raised, limit) => setJson(raised, [...path, at, limit], profile[limit]), edited);
    }, text);
}

/**
 * Records the profile in the manifest as detected, so that `--raise-budget` can raise it again
 * later.
 */
export function withDetectedProfile(manifest: string, { name }: Profile): string {
  return setJson(setJson(manifest, ['budgetProfile'], name), ['detectedBudgetProfile'], name);
}
