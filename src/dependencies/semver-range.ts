import semver from 'semver';
import type { VersionGuess } from './dependency.js';

/** Returns the pinned version, or else the range's lowest. "*" and "<2" give no version. */
export function guessFromRange(range: string): VersionGuess {
  const pin = semver.clean(range);
  if (pin) return { version: pin, isExact: true };
  const lowest = semver.validRange(range) ? semver.minVersion(range)?.version : undefined;
  return { version: lowest === '0.0.0' ? undefined : lowest, isExact: false };
}
