import semver from 'semver';
import { parseSteps, type Repair } from '../recipes/schema.js';
import { ownStylesheets } from '../recipes/stylesheets.js';
import type { Release } from '../registry/release.js';
import { TimedPattern } from '../system/pattern.js';
import { escaped } from '../system/text.js';
import type { Workspace } from '../workspace/workspace.js';

const MAX_REPAIRS = 3;

/** A package may call a peer optional and still import it. */
export function peerRepairs({ name, peerDependencies = {} }: Release): Repair[] {
  return Object.entries(peerDependencies)
    .filter(([peer, range]) => /^[@\w]/.test(peer) && semver.validRange(range))
    .map(([peer, range]) => ({
      id: `optional-peer:${peer}`,
      when: `(?:Could not resolve|Can't resolve|Cannot find module) ["']${escaped(peer)}["'/]`,
      says: `${name} imports its optional peer ${peer}, so that was installed too.`,
      steps: parseSteps([{ kind: 'install', packages: [`${peer}@${range}`] }]),
    }));
}

/** A schematic may put its rules at the top of a stylesheet that begins with `@use`. */
export function sassRepair(workspace: Workspace): Repair {
  const files = ownStylesheets(workspace).filter((path) => path.endsWith('.scss'));
  return {
    id: 'sass-use-order',
    when: '@(?:use|forward) rules must be written before',
    says: "Rules were put above the stylesheet's own @use, which Sass refuses, so that was moved up.",
    steps: parseSteps(files.map((file) => ({ kind: 'hoist-uses', file }))),
  };
}

/** The first repair that matches this failure and has not been tried yet. */
export function findRepair(
  output: string,
  rules: readonly Repair[],
  made: readonly Repair[],
): Repair | undefined {
  if (made.length >= MAX_REPAIRS) return undefined;
  return rules.find((rule) => !made.includes(rule) && new TimedPattern(rule.when).test(output));
}
