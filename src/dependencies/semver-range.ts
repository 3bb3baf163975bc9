import semver from 'semver';
import type { VersionGuess } from './dependency.js';

/** A pin, or else the lowest version of the range. "*" and "<2" say nothing of what is in use. */
export function guessFromRange(range: string): VersionGuess {
  const pin = semver.clean(range);
  if (pin) return { version: pin, isExact: true };
  const lowest = semver.validRange(range) ? semver.minVersion(range)?.version : undefined;
  return { version: lowest === '0.0.0' ? undefined : lowest, isExact: false };
}
