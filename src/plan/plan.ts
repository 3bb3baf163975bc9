import semver from 'semver';
import type { LibraryDocs } from '../docs/page.js';
import { actionsFromDocs } from '../docs/manual-actions.js';
import { refuseNewerReference } from '../docs/reference.js';
import { SiteReader, type DocsSettings } from '../docs/site.js';
import type { ManualAction } from '../recipes/schema.js';
import { referencePath } from '../workspace/records.js';
import { fileText, type Workspace } from '../workspace/workspace.js';
import { urlsByLibrary, optionsByLibrary } from './flags-by-library.js';
import { describeStep } from './describe-steps.js';
import { chooseFromGroup } from './groups.js';
import { openPackage, readDocs, analyzePackage, type AnalyzedPackage } from './open-package.js';
import { prepare, type PreparationContext, type PreparedLibrary } from './prepare.js';
import { referenceText } from './reference.js';
import { parseRequests, type LibraryRequest, type Sources } from './requests.js';
import { resolveLibraries, type ResolvedLibrary } from './resolve.js';
import { checkSpelling } from './spelling.js';

const MAX_OLDER_RELEASES = 2;

export interface PlanInput extends DocsSettings, PreparationContext {
  libraries: readonly string[];
  /** What relative tarballs and folders are relative to. */
  cwd: string;
  set: Record<string, unknown>;
  url: readonly string[];
  /** Integrate the requested libraries again, even if the manifest records them. */
  refresh?: boolean;
}

/** A library to integrate, with everything that the stages need. */
export interface PlannedLibrary extends PreparedLibrary {
  manualActions: ManualAction[];
  docs: LibraryDocs;
  reference: { path: string; text: string };
  /** Plans the library at an older release, in case this one does not compile. */
  olderRelease?: (workspace: Workspace) => Promise<PlannedLibrary | undefined>;
}

/** The libraries in order. Those that are already integrated are only resolved. */
export type Plan = (PlannedLibrary | ResolvedLibrary)[];

export function isPlanned(library: Plan[number]): library is PlannedLibrary {
  return !library.record;
}

export function withReference(
  library: PreparedLibrary,
  docs: LibraryDocs,
  workspace: Workspace,
  mask: (text: string) => string,
): PlannedLibrary {
  const { subject, source } = library;
  const recipe = library.recipeFor(workspace);
  // A catalog or supplied recipe already lists its manual actions.
  const found = source === 'catalog' || source === 'supplied' ? [] : actionsFromDocs(docs);
  const actions = [...recipe.manualActions, ...library.actions];
  const reference = {
    path: referencePath(subject.name, subject.version, subject.angularMajor),
    // A run writes a new reference after applying the steps, so this one is rendered lazily.
    get text(): string {
      return mask(referenceText(library, docs, recipe, workspace));
    },
  };
  for (const path of [reference.path, library.earlier?.reference ?? reference.path])
    refuseNewerReference(fileText(workspace, path), path);
  return { ...library, docs, reference, manualActions: [...actions, ...found] };
}

/**
 * Resolves and analyzes the libraries. It repeats while their docs or recipes name new
 * prerequisites.
 */
async function resolveAndAnalyze(
  requests: LibraryRequest[],
  workspace: Workspace,
  input: PlanInput,
  sources: Sources,
): Promise<[ResolvedLibrary[], Map<string, AnalyzedPackage>]> {
  const analyzed = new Map<string, AnalyzedPackage>();
  const requires = new Map<string, string[]>();
  for (;;) {
    const resolved = await resolveLibraries(workspace, requests, sources, requires);
    const fresh = resolved.filter(({ record, request }) => !record && !analyzed.has(request.name));
    if (fresh.length === 0) return [resolved, analyzed];

    const docsUrls = urlsByLibrary(
      input.url,
      resolved.map(({ request }) => request),
      requests,
    );
    const opened = await Promise.all(
      fresh.map((library) => openPackage(library, workspace, sources)),
    );
    // All sites are fetched in parallel, so that their timeouts overlap.
    const sites = new SiteReader(input);
    const docs = await Promise.all(
      opened.map((next) =>
        readDocs(next, docsUrls.get(next.library.request.name), workspace, sites),
      ),
    ).finally(() => sites.close());
    for (const [at, next] of opened.entries()) {
      const { request } = next.library;
      const result = await analyzePackage(next, docs[at] as LibraryDocs, workspace, sources);
      analyzed.set(request.name, result);
      if (!request.entry && result.definition.requires?.length)
        requires.set(request.name, result.definition.requires);
    }
    if (!fresh.some(({ request }) => requires.has(request.name))) return [resolved, analyzed];
  }
}

/** Everything that a recipe runs, except its package's own schematic. */
function commandsOf(library: PreparedLibrary, workspace: Workspace): string[] {
  const { steps, repairs, proof } = library.recipeFor(workspace);
  const runs = [...steps, ...repairs.flatMap((repair) => repair.steps)].filter(
    (step) =>
      step.kind === 'command' ||
      (step.kind === 'schematic' && step.collection !== library.release.name),
  );
  return [...runs.map(describeStep), ...(proof?.plantedFaults ?? []).map(({ ng }) => ng.join(' '))];
}

/**
 * Returns undefined if no older release fits, or if it would run commands that the accepted plan
 * did not.
 */
async function planOlder(
  failed: PlannedLibrary,
  workspace: Workspace,
  input: PlanInput,
  sources: Sources,
): Promise<PlannedLibrary | undefined> {
  const request = { ...failed.request, olderThan: failed.release };
  const [resolved, analyzed] = await resolveAndAnalyze([request], workspace, input, sources);
  const [library, ...others] = resolved.filter(({ record }) => !record);
  const own = analyzed.get(request.name);
  if (!library || !own || others.length > 0) return undefined;
  const prepared = await prepare(library, own, failed.options, workspace, input);
  const accepted = commandsOf(failed, workspace);
  if (!commandsOf(prepared, workspace).every((line) => accepted.includes(line))) return undefined;
  return withReference(prepared, own.docs, workspace, input.secrets.mask);
}

function withOlderRelease(
  library: PlannedLibrary,
  input: PlanInput,
  sources: Sources,
  tries: number = MAX_OLDER_RELEASES,
): PlannedLibrary {
  const { direct, range } = library.request;
  if (tries === 0 || direct || library.isInstalled || semver.valid(range)) return library;
  const olderRelease = async (workspace: Workspace): Promise<PlannedLibrary | undefined> => {
    const older = await planOlder(library, workspace, input, sources);
    return older && withOlderRelease(older, input, sources, tries - 1);
  };
  return { ...library, olderRelease };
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
  for (const request of requests) {
    request.refresh = input.refresh;

    const { name, entry, direct, range } = request;
    if (!entry && !direct && range === '*' && !workspace.dependencies.has(name))
      request.resembles = await checkSpelling(name, sources);
  }
  const [resolved, analyzed] = await resolveAndAnalyze(requests, workspace, input, sources);
  const all = resolved.map(({ request }) => request);
  const options = optionsByLibrary(input.set, all);
  const docsUrls = urlsByLibrary(input.url, all, requests);

  // One at a time, because the user may be prompted.
  const plan: Plan = [];
  for (const library of resolved) {
    const own = library.record ? undefined : analyzed.get(library.request.name);
    const prepared =
      own &&
      (await prepare(
        library,
        own,
        { ...library.earlier?.options, ...options.get(library.request.name) },
        workspace,
        input,
      ));
    if (!prepared) {
      plan.push(library);
      continue;
    }
    const planned = withReference(prepared, own.docs, workspace, input.secrets.mask);
    const { name } = library.request;
    const url = (docsUrls.get(name) ?? []).map((docsUrl) => `${name}=${docsUrl}`);
    plan.push(withOlderRelease(planned, { ...input, url }, sources));
  }
  return plan;
}
