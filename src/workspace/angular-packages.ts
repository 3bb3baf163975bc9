// Angular's own packages work only in the versions that were released together.
import semver from 'semver';
import { isJsonObject, valueAt } from '../system/json.js';
import { installedPackage } from './packages.js';

export const ANGULAR_CORE = '@angular/core';
const GROUP_LEADERS = [ANGULAR_CORE, '@angular/cli'];

export interface InstalledAngular {
  /** Of @angular/core. */
  version: string;
  /** The packages that `ng update` moves together, each with the version that matches the installed ones. */
  group: ReadonlyMap<string, string>;
}

export function isAngularPackage(name: string): boolean {
  return /^@angular(-devkit)?\//.test(name);
}

function packageGroup(root: string, leader: string): [string, string][] {
  const manifest = installedPackage(root, leader);
  if (!manifest) return [];
  const group = valueAt(manifest, ['ng-update', 'packageGroup']);
  const members: [string, unknown][] = Array.isArray(group)
    ? group.map((name) => [String(name), manifest.version])
    : Object.entries(isJsonObject(group) ? group : {});
  return [...members, [leader, manifest.version] as const].flatMap(([name, version]) =>
    typeof version === 'string' && semver.valid(version) ? [[name, version]] : [],
  );
}

export function installedAngular(root: string): InstalledAngular {
  const group = new Map(GROUP_LEADERS.flatMap((leader) => packageGroup(root, leader)));
  return { version: group.get(ANGULAR_CORE) ?? '0.0.0', group };
}

/** The releases of the same major and minor. */
export function minorLine(version: string): string {
  return `~${semver.major(version)}.${semver.minor(version)}.0`;
}
