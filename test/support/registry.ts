import semver from 'semver';
import { byPreference } from '../../src/registry/registry.js';

/** A registry in memory: `{ name: { version: peerDependencies } }`. */
export function registryOf(packages) {
  const all = (name) =>
    Object.entries(packages[name] ?? {}).map(([version, peerDependencies]) => ({
      name,
      version,
      peerDependencies,
    }));
  return {
    releases: async (name, range) =>
      byPreference(all(name).filter(({ version }) => semver.satisfies(version, range))),
  };
}

export const entry = (name, more = {}) => ({ name, package: `${name}-package`, ...more });
