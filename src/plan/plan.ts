import { gatherDocs, type LibraryDocs } from '../docs/gather.js';
import { actionsFromDocs } from '../docs/manual-actions.js';
import { renderReference } from '../docs/reference.js';
import { SiteReader, type DocsSettings } from '../docs/site.js';
import type { ManualAction, Recipe } from '../recipes/schema.js';
import type { PackageContents } from '../registry/contents.js';
import { referencePath } from '../workspace/records.js';
import type { Workspace } from '../workspace/workspace.js';
import { addressesByLibrary, optionsByLibrary } from './addressing.js';
import { describeStep } from './describe.js';
import { chooseFromGroup } from './groups.js';
import {
  exactSpec,
  openLibrary,
  prepare,
  type Circumstances,
  type PreparedLibrary,
} from './prepare.js';
import { parseRequests, type Sources } from './requests.js';
import { resolveLibraries, type ResolvedLibrary } from './resolve.js';

export interface PlanInput extends DocsSettings, Circumstances {
  libraries: readonly string[];
  /** What relative tarballs and folders are relative to. */
  cwd: string;
  set: Record<string, unknown>;
  url: readonly string[];
}

/** A library that is to be integrated, with all that the loop needs. */
export interface PlannedLibrary extends PreparedLibrary {
  manualActions: ManualAction[];
  docs: LibraryDocs;
  reference: { path: string; text: string };
}

/** In order. What is integrated already stays merely resolved. */
export type Plan = (PlannedLibrary | ResolvedLibrary)[];

export function isPlanned(library: Plan[number]): library is PlannedLibrary {
  return !library.record;
}

interface Draft {
  library: PreparedLibrary;
  contents: PackageContents;
  recipe: Recipe;
}

async function withReference(
  { library, contents, recipe }: Draft,
  ownAddresses: string[] | undefined,
  input: PlanInput,
  sites: SiteReader,
): Promise<PlannedLibrary> {
  const { subject, release, definition } = library;
  const docs = await gatherDocs(
    { ...subject, contents },
    {
      urls: ownAddresses ?? definition.docs(release.version),
      fromUser: Boolean(ownAddresses),
      areExact: !ownAddresses && library.source === 'catalog',
    },
    sites,
  );
  // A catalog recipe has been written from the docs already.
  const found = library.source === 'catalog' ? [] : actionsFromDocs(docs);
  // Where a tarball lies on this machine is nothing for a committed file.
  const { direct } = library.request;
  const steps = recipe.steps
    .map(describeStep)
    .map((line) => (direct ? line.replace(direct.spec, () => exactSpec(release)) : line));
  const actions = [...recipe.manualActions, ...library.actions];
  const setup = { steps, actions, cases: library.remembered.entries };
  const reference = {
    path: referencePath(subject.name, subject.version, subject.angularMajor),
    text: input.secrets.mask(renderReference(docs, setup, new Date())),
  };
  return { ...library, docs, reference, manualActions: [...actions, ...found] };
}

/** Reads the registry and the docs, and changes nothing in the workspace. */
export async function makePlan(
  workspace: Workspace,
  input: PlanInput,
  sources: Sources,
): Promise<Plan> {
  const requests = await parseRequests(input.libraries, input.cwd, sources, (word) =>
    chooseFromGroup(word, sources.catalog, input),
  );
  const resolved = await resolveLibraries(workspace, requests, sources);
  const everyRequest = resolved.map(({ request }) => request);
  const options = optionsByLibrary(input.set, everyRequest);
  const addresses = addressesByLibrary(input.url, everyRequest, requests);

  const opened = await Promise.all(
    resolved
      .filter(({ record }) => !record)
      .map((library) => openLibrary(library, workspace, sources)),
  );
  // One by one, since a person may be asked.
  const drafts: Draft[] = [];
  for (const next of opened) {
    const library = await prepare(next, options.get(next.request.name) ?? {}, workspace, input);
    drafts.push({ library, contents: next.contents, recipe: library.recipeFor(workspace) });
  }
  // All sites are asked at the same moment, so their time limits run out together.
  const sites = new SiteReader(input);
  const planned = await Promise.all(
    drafts.map((draft) => withReference(draft, addresses.get(draft.library.name), input, sites)),
  ).finally(() => sites.close());
  return resolved.map(
    (library) => planned.find(({ request }) => request === library.request) ?? library,
  );
}
