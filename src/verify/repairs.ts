import semver from 'semver';
import { parseSteps, type Repair } from '../recipes/schema.js';
import type { Release } from '../registry/release.js';
import { escaped } from '../system/text.js';

export const MOST_REPAIRS = 3;

/** A package may call a peer optional and still import it. */
export function peerRepairs({ name, peerDependencies = {} }: Release): Repair[] {
  return Object.entries(peerDependencies)
    .filter(([peer, range]) => /^[@\w]/.test(peer) && semver.validRange(range))
    .map(([peer, range]) => ({
      when: `(?:Could not resolve|Can't resolve|Cannot find module) ["']${escaped(peer)}["'/]`,
      says: `${name} imports its optional peer ${peer}, so that was installed too.`,
      steps: parseSteps([{ kind: 'install', packages: [`${peer}@${range}`] }]),
    }));
}

/** The first rule that answers this failure and has not had its turn. */
export function findRepair(
  output: string,
  rules: readonly Repair[],
  made: readonly Repair[],
): Repair | undefined {
  if (made.length >= MOST_REPAIRS) return undefined;
  return rules.find((rule) => !made.includes(rule) && new RegExp(rule.when).test(output));
}
