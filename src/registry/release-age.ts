// A manager may hold back a release until it has been public for a while. Asking for it by its version would then fail.
import { join } from 'node:path';
import semver from 'semver';
import { valueAt, type JsonObject } from '../system/json.js';
import { readText } from '../system/text-file.js';
import type { InstallContext } from '../workspace/managers/dialects.js';
import {
  pnpmState,
  settingOf,
  settingsLayers,
  textSetting,
} from '../workspace/managers/settings.js';
import type { AgeGate, Release } from './release.js';

const MS: Record<string, number> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: 864e5, w: 6048e5 };
const FIRST_GATED_PNPM = 11;
// Yarn turns the gate off for a project whose lock file is of an earlier format.
const FIRST_GATED_YARN_LOCK = 10;

interface Rule extends AgeGate {
  /** The time after which a release of this package is too young. */
  cutoff: (name: string) => number | undefined;
}

function ago(duration: string | undefined, unit: string): number | undefined {
  const [, amount, given] = /^(\d*\.?\d+)(ms|[smhdw])?$/.exec(duration?.trim() ?? '') ?? [];
  return Number(amount) > 0 ? Date.now() - Number(amount) * (MS[given ?? unit] ?? 0) : undefined;
}

function npmRule(layers: JsonObject[]): Rule {
  const last = layers.findLast((layer) => (layer.before ?? layer['min-release-age']) !== undefined);
  const before = Date.parse(textSetting([last ?? {}], 'before') ?? '');
  return {
    setting: before ? 'before' : 'min-release-age',
    exemptions: 'min-release-age-exclude',
    isStrict: true,
    cutoff: () => before || ago(textSetting(layers, 'minReleaseAge'), 'd'),
  };
}

async function pnpmRule(layers: JsonObject[], context: InstallContext): Promise<Rule> {
  const set = textSetting(layers, 'minimumReleaseAge');
  const isDefault = Number.parseInt((await pnpmState(context)).version ?? '') >= FIRST_GATED_PNPM;
  const strict = textSetting(layers, 'minimumReleaseAgeStrict');
  return {
    setting: 'minimumReleaseAge',
    exemptions: 'minimumReleaseAgeExclude',
    isStrict: strict === undefined ? set !== undefined : strict === 'true',
    cutoff: () => ago(set ?? (isDefault ? '1d' : undefined), 'm'),
  };
}

function berryRule(layers: JsonObject[], { root, packageManager }: InstallContext): Rule {
  const lock = readText(join(root, packageManager.lockFile)) ?? '';
  const format = Number(/^__metadata:\n +version: (\d+)/m.exec(lock)?.[1]);
  const defaultAge = format >= FIRST_GATED_YARN_LOCK ? '1d' : undefined;
  const setting = 'npmMinimalAgeGate';
  const scopeLayers = (name: string): JsonObject[] =>
    layers.map((layer) => {
      const scope = /^@([^/]+)/.exec(name)?.[1] ?? '';
      return { [setting]: valueAt(layer, ['npmScopes', scope, setting]) };
    });
  return {
    setting,
    exemptions: 'npmPreapprovedPackages',
    isStrict: true,
    cutoff: (name) =>
      ago(textSetting([...layers, ...scopeLayers(name)], setting) ?? defaultAge, 'm'),
  };
}

async function ruleOf(layers: JsonObject[], context: InstallContext): Promise<Rule | undefined> {
  switch (context.packageManager.dialect) {
    case 'npm':
      return npmRule(layers);
    case 'pnpm':
      return pnpmRule(layers, context);
    case 'berry':
      return berryRule(layers, context);
    case 'bun':
      return {
        setting: 'minimumReleaseAge',
        exemptions: 'minimumReleaseAgeExcludes',
        isStrict: true,
        cutoff: () => ago(textSetting(layers, 'minimumReleaseAge'), 's'),
      };
    case 'yarn':
      return undefined;
  }
}

/** `*` matches any text. */
function matchesName(pattern: string, name: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined || !name.startsWith(first)) return pattern === name;
  let at = first.length;
  for (const part of rest) {
    at = name.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return name.slice(at).endsWith(last);
}

/** An entry is a name or a pattern, with or without `@` and a range. */
function isExempt(entry: string, { name, version }: Release): boolean {
  const at = entry.indexOf('@', 1);
  if (at < 0) return matchesName(entry, name);
  const range = entry.slice(at + 1).replace(/^npm:/, '');
  return (
    matchesName(entry.slice(0, at), name) &&
    semver.satisfies(version, range, { includePrerelease: true })
  );
}

/** Returns a function that gives the age gate, if any, that blocks a release in this workspace. */
export async function ageGateOf(
  context: InstallContext,
): Promise<(release: Release) => AgeGate | undefined> {
  const layers = await settingsLayers(context);
  const rule = await ruleOf(layers, context);
  if (!rule) return () => undefined;
  const { cutoff, ...gate } = rule;
  const exempt = [settingOf(layers, gate.exemptions) ?? []]
    .flat()
    .flatMap((entry) => (typeof entry === 'string' ? entry.split(',') : []))
    .map((entry) => entry.trim());
  return (release) => {
    const isYoung = (release.published ?? 0) > (cutoff(release.name) ?? Infinity);
    return isYoung && !exempt.some((entry) => isExempt(entry, release)) ? gate : undefined;
  };
}
