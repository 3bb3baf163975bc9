import { componentSource } from '../code/component.js';
import { exampleFromProbe, type WrittenExample } from '../recipes/example.js';
import type { LibraryDocs } from '../docs/page.js';
import { renderReference } from '../docs/reference.js';
import type { Setup, ShownExample } from '../docs/setup-text.js';
import type { Proof, Recipe } from '../recipes/schema.js';
import { appFile } from '../recipes/steps.js';
import type { Workspace } from '../workspace/workspace.js';
import { describeStep } from './describe-steps.js';
import { exactSpec } from './open-package.js';
import type { PreparedLibrary } from './prepare.js';

/** What a run did, once it has finished. */
export interface Outcome extends Partial<Pick<Setup, 'applied' | 'actions'>> {
  /** The proof that passed in the browser, and whether its example was rendered too. */
  proved?: { proof: Proof; showsExample: boolean } | undefined;
}

function exampleFor(
  { name, source }: PreparedLibrary,
  written: Proof | undefined,
  proved: Outcome['proved'],
  workspace: Workspace,
): ShownExample | undefined {
  const proof = proved?.proof ?? written;
  if (!proof) return undefined;
  const isDerived = source !== 'catalog' && source !== 'supplied';
  const own = proved?.showsExample === false ? undefined : proof.example;
  const example: WrittenExample | undefined = own ?? exampleFromProbe(proof, isDerived);
  if (!example) return undefined;

  const words = [...(name.toLowerCase().match(/[a-z][a-z\d]*/g) ?? []), 'example'];
  const file = appFile(workspace, `${words.join('-')}.ts`).slice(2);
  const code = componentSource(example, {
    file,
    selector: `app-${words.join('-')}`,
    name: words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(''),
  });
  const head = example.isUntyped ? "// @ts-nocheck: the proof's code has no types.\n" : '';
  return { file, code: head + code, ran: proved && (own ? 'itself' : 'probe') };
}

/**
 * A library's reference for this workspace. With an outcome, it describes what was applied instead
 * of what is planned.
 */
export function referenceText(
  library: PreparedLibrary,
  docs: LibraryDocs,
  recipe: Recipe,
  workspace: Workspace,
  { applied, actions, proved }: Outcome = {},
): string {
  const { release, request } = library;
  // A tarball's local path must not get into a committed file.
  const steps = recipe.steps
    .map(describeStep)
    .map((line) =>
      request.direct ? line.replace(request.direct.spec, () => exactSpec(release)) : line,
    );
  const setup: Setup = {
    steps,
    notes: recipe.notes,
    actions: actions ?? [...recipe.manualActions, ...library.actions],
    cases: library.remembered.entries,
    example: exampleFor(library, recipe.proof, proved, workspace),
    applied,
  };
  return renderReference(docs, setup, new Date());
}
