// Decides what the browser's observations allow us to claim for a library without a written recipe.
import { proofSchema, type Expectation, type Proof } from '../../recipes/schema.js';
import type { Use } from '../../recipes/trial.js';
import { listed } from '../../system/text.js';
import type { Observation } from '../../verify/observe-use.js';

/** What the library's steps have changed in the app, beyond its packages. */
export interface SetUp {
  hasCode: boolean;
  hasStyles: boolean;
  /** The output folders of the new assets. */
  assetFolders: string[];
  isEmpty: boolean;
  /** Its packages have a main stylesheet, and the app loads none of theirs. */
  omitsStylesheet: boolean;
}

export interface TriedUse {
  use: Use;
  seen: Observation;
}

export interface Verdict {
  /** The use to keep as the proof. Without one, the library is only imported. */
  kept?: { use: Use; proof: Proof };
  /** What was not shown. Absent where the library works. */
  notTried?: string;
}

function hasPassed({ seen }: TriedUse): boolean {
  return seen.problems.length === 0;
}

/** Whether the library added visible elements to those of the template. */
export function renders({ use, seen: { appearance } }: TriedUse): boolean {
  const { template = '' } = use.proof;
  const written = template.split('<').length - template.split('</').length;
  return use.kind === 'view' && appearance?.isVisible === true && appearance.elements > written;
}

function styleClaim({ use, seen: { styleDifference } }: TriedUse): Expectation | undefined {
  if (!styleDifference) return undefined;
  const { selector, anywhere, property, without } = styleDifference;
  const subject = use.kind === 'view' ? use.subject : 'its markup';
  return {
    selector,
    ...(anywhere ? { anywhere } : {}),
    style: { property, isNot: without },
    says: `${subject} is styled: ${selector} has {value} as its ${property}, and ${without} without the setup`,
  };
}

/** The claims that fail without the setup, or that use the main export where there is no setup. */
function claimsOf(tried: TriedUse, setUp: SetUp, hasView: boolean): Expectation[] {
  const { use, seen } = tried;
  const { expect } = proofSchema.parse(use.proof);
  const saying = (more: string): Expectation[] =>
    expect.map((claim) => ({ ...claim, says: claim.says + more }));
  const styled = styleClaim(tried);
  if (use.kind === 'markup') return styled && use.isMain ? [styled] : [];
  if (use.kind === 'call') return styled ? [...expect, styled] : setUp.hasStyles ? [] : expect;

  const asset = seen.loadedFiles.find((path) =>
    setUp.assetFolders.some((folder) => path.startsWith(`${folder}/`)),
  );
  if (setUp.omitsStylesheet && !renders(tried)) return [];
  const own = seen.needsProviders
    ? saying(', and not without the providers')
    : asset && renders(tried)
      ? saying(`, renders, and loads ${asset} from the copied files`)
      : [];
  if (styled && use.kind === 'view') return [...own, styled];
  if (own.length > 0 || !setUp.isEmpty) return own;
  if (renders(tried)) return saying(' and renders; it needs no setup');
  return use.kind === 'service' && use.isMain && !hasView ? saying('; it needs no setup') : [];
}

function whyFailed({ use, seen }: TriedUse): string {
  const cause =
    seen.blocked.length > 0
      ? `it needs ${listed(seen.blocked, 2)}, which a proof does not reach`
      : 'it did not run with sample values';
  return `${use.subject} was not shown to work: ${cause}.`;
}

export function judgeTrial(all: readonly TriedUse[], setUp: SetUp): Verdict {
  const passed = all.filter(hasPassed);
  const failed = all.find((own) => !hasPassed(own) && (own.use.isMain || passed.length === 0));
  const unstyled = passed.find(
    ({ use, seen }) => use.kind === 'view' && seen.appearance?.isUnstyled && !seen.styleDifference,
  );
  const hasView = all.some(({ use }) => use.kind === 'view');
  for (const tried of failed || unstyled ? [] : passed) {
    const { use } = tried;
    const expect = claimsOf(tried, setUp, hasView);
    if (expect.length > 0)
      return { kept: { use, proof: proofSchema.parse({ ...use.proof, expect, isTrial: false }) } };
  }

  const use = passed[0]?.use;
  const kept = use && { use, proof: proofSchema.parse(use.proof) };
  if (failed) return { kept, notTried: whyFailed(failed) };
  if (unstyled) {
    const notTried = `${unstyled.use.subject} looks unstyled, and no stylesheet of its packages matches it. Look in its docs for a theme.`;
    return { kept, notTried };
  }
  if (!use) return { notTried: 'None of its components, services or functions was tried.' };
  const done = use.kind === 'call' ? 'called' : 'created';
  return { kept, notTried: `Only this was tried: ${use.subject} is ${done} without an error.` };
}
