import { setJson, parseJson, valueAt } from '../system/json.js';
import { detectManifest } from '../workspace/detect.js';
import type { Budget } from '../workspace/project.js';
import type { Workspace } from '../workspace/workspace.js';

const PROFILES = {
  strict: { maximumWarning: '500kB', maximumError: '1MB' },
  balanced: { maximumWarning: '2MB', maximumError: '4MB' },
  permissive: { maximumWarning: '4MB', maximumError: '8MB' },
};
const UNITS: Record<string, number> = { k: 1e3, m: 1e6, g: 1e9 };

export type Profile = (typeof PROFILES)['strict'] & { name: string };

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

/** The build's words, where the initial bundle is over its error budget. */
export function budgetError(output: string): { text: string; bytes: number } | undefined {
  const [, text, total] =
    /(?:\[ERROR\]|Error:) (bundle initial exceeded maximum budget.*total of ([\d.]+ \w+).*)/.exec(
      output,
    ) ?? [];
  return text === undefined ? undefined : { text, bytes: bytesOf(total) };
}

export function profileOf(workspace: Workspace): Profile {
  const name =
    workspace.manifest?.budgetProfile ?? detectManifest(workspace).budgetProfile ?? 'strict';
  return { name, ...PROFILES[name] };
}

export function fitsProfile(bytes: number, { maximumError }: Profile): boolean {
  return bytes <= bytesOf(maximumError);
}

/** angular.json with the initial budget at the profile's limits. No limit is lowered. */
export function withRaisedBudget(text: string, { project }: Workspace, profile: Profile): string {
  const build = [...project.targetsPath, 'build'];
  const places = [['options'], ['configurations', project.configuration ?? '']];
  return places.reduce((edited, place) => {
    const path = [...build, ...place, 'budgets'];
    const budgets = (valueAt(parseJson(edited, project.configFile), path) ?? []) as Budget[];
    const at = budgets.findIndex(({ type }) => type === 'initial');
    return (['maximumWarning', 'maximumError'] as const)
      .filter((limit) => bytesOf(budgets[at]?.[limit]) < bytesOf(profile[limit]))
      .reduce((raised, limit) => setJson(raised, [...path, at, limit], profile[limit]), edited);
  }, text);
}
