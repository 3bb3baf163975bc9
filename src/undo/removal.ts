import { calledFunction, tryParse } from '../code/source.js';
import { importsOf } from '../code/type-imports.js';
import { CATALOG, findEntry } from '../recipes/catalog/index.js';
import type { Repository } from '../record/repository.js';
import { IntegrateError } from '../system/errors.js';
import { isInside } from '../system/paths.js';
import { listed } from '../system/text.js';
import { recordedIntegrations } from '../workspace/manifest.js';
import type { Integration } from '../workspace/manifest-schema.js';
import { installedPackage } from '../workspace/packages.js';
import { TEAM_FOLDER } from '../workspace/records.js';
import type { Workspace } from '../workspace/workspace.js';
import { readChanges, type ChangeRecord } from './change-record.js';
import { Draft, undoFile } from './files.js';
import {
  aliasesIn,
  meansPackage,
  mentionsIn,
  useOfFile,
  type Mention,
  type Sources,
} from './usage.js';

/** The plan for removing one library. */
export interface Removal {
  record: Integration;
  draft: Draft;
  packages: string[];
  /** What stays, and why. */
  notes: string[];
  /** The user's code afterwards. */
  sources: Sources;
}

export function packageOf({ name, package: given }: Integration): string {
  return given ?? findEntry(CATALOG, name)?.package ?? name;
}

export function stillNeeded(library: string, cause: string, hint: string): IntegrateError {
  return new IntegrateError('still-needed', `${library} is still needed: ${cause}.`, hint);
}

function refuseDependents({ name }: Integration, staying: [Integration, ChangeRecord][]): void {
  const dependents = staying
    .filter(([other, { requires }]) =>
      [...requires.split(' '), ...(findEntry(CATALOG, other.name)?.requires ?? [])].includes(name),
    )
    .map(([other]) => other.name);
  if (dependents.length === 0) return;
  throw stillNeeded(
    name,
    `it is required by ${listed(dependents)}`,
    `To remove them together: fam-integrate remove ${dependents.join(' ')} ${name}`,
  );
}

/** The module from which a file imports the function that a provider calls. */
function moduleOfProvider(file: string, text: string, provider: string): string | undefined {
  const name = calledFunction(provider);
  const source = name === undefined ? undefined : tryParse(file, text);
  return (source ? importsOf(source) : []).find(({ specifiers }) =>
    specifiers.some(({ local }) => local.name === name),
  )?.source.value;
}

/** The user's code may have come to depend on one of Angular's own providers, such as the HTTP client. */
function sharedProviders(
  workspace: Workspace,
  draft: Draft,
  usersSources: Sources,
  leaving: string[],
): (file: string, added: string) => boolean {
  return (file, added) => {
    const module = moduleOfProvider(file, draft.text(file) ?? '', added);
    if (
      !module?.startsWith('@angular/') ||
      module === '@angular/core' ||
      leaving.some((own) => `${module}/`.startsWith(`${own}/`))
    )
      return false;
    return mentionsIn(usersSources, [module]).some(
      (mention) =>
        mention.specifier === module &&
        ![file, workspace.project.entry.file].includes(mention.file),
    );
  };
}

/** The packages that must stay, each with its reason. */
function reasonsToStay(
  { root, dependencies }: Workspace,
  leaving: string[],
  gone: string[],
  mentions: Mention[],
): Map<string, string> {
  const reasons = new Map<string, string>();
  for (const name of leaving) {
    const uses = mentions
      .filter((mention) => meansPackage(mention, name))
      .map(({ file, line }) => `${file}:${line}`);
    if (uses.length > 0) reasons.set(name, `${name} is used in ${listed([...new Set(uses)], 4)}`);
  }
  const staying = new Set(
    [...dependencies.keys()].filter(
      (name) => reasons.has(name) || ![...leaving, ...gone].includes(name),
    ),
  );
  for (const other of staying) {
    const { peerDependencies = {}, peerDependenciesMeta } = installedPackage(root, other) ?? {};
    for (const name of leaving.filter(
      (own) => own in peerDependencies && !peerDependenciesMeta?.[own]?.optional,
    )) {
      if (!reasons.has(name)) reasons.set(name, `${name} is a peer of ${other}`);
      staying.add(name);
    }
  }
  return reasons;
}

/** This changes nothing. `earlier` holds the removals that are planned to run before this one. */
export async function planRemoval(
  record: Integration,
  workspace: Workspace,
  repository: Repository,
  earlier: readonly Removal[],
  force: boolean,
): Promise<Removal> {
  const { manifest, project } = workspace;
  const gone = [record, ...earlier.map((removal) => removal.record)].map(({ name }) => name);
  const staying = recordedIntegrations(manifest, project.name)
    .filter(({ name }) => !gone.includes(name))
    .map((other): [Integration, ChangeRecord] => [other, readChanges(workspace, other.name)]);
  refuseDependents(record, staying);

  // If another application has the library too, its packages and any shared files stay.
  const otherApp = manifest?.integrations?.find(
    (other) =>
      typeof other !== 'string' &&
      other.name === record.name &&
      (other.project ?? project.name) !== project.name,
  ) as Integration | undefined;
  const isOwn = (path: string): boolean =>
    !otherApp || path === project.configFile || isInside(project.root || project.sourceRoot, path);
  const changes = readChanges(workspace, record.name);
  const main = packageOf(record);
  const leaving = [...new Set([main, ...Object.keys(changes.packages)])].filter(
    (name) =>
      !otherApp &&
      workspace.dependencies.has(name) &&
      !staying.some(([other]) => packageOf(other) === name),
  );

  const draft = new Draft((earlier.at(-1)?.draft ?? Draft.of(workspace)).text);
  const paths = (await repository.files()).filter(
    (path) => isOwn(path) && !path.startsWith(`${TEAM_FOLDER}/`),
  );
  const created = changes.files.filter(({ kind }) => kind === 'created').map(({ path }) => path);
  const usersSources = draft.sources(paths.filter((path) => !created.includes(path)));
  const context = {
    draft,
    repository,
    force,
    others: staying.flatMap(([, { files }]) => files),
    isNeeded: sharedProviders(workspace, draft, usersSources, leaving),
  };
  const notes: string[] = otherApp
    ? [`Its packages stay, since ${otherApp.project} has it too.`]
    : [];
  let hasKeptEdits = false;
  for (const change of changes.files.filter(({ path }) => isOwn(path)).toReversed()) {
    const kept = await undoFile(change, context);
    notes.push(...kept);
    hasKeptEdits ||= kept.length > 0 && change.kind !== 'deleted';
  }

  const sources = draft.sources(paths);
  const mentions = mentionsIn(sources, leaving);
  const hint = `Take that out, commit, and run again.${hasKeptEdits ? ' To also remove the parts of its setup that you have changed, pass --force.' : ''}`;
  const reasons = reasonsToStay(
    workspace,
    leaving,
    earlier.flatMap(({ packages }) => packages),
    mentions,
  );
  if (reasons.has(main)) throw stillNeeded(record.name, reasons.get(main) as string, hint);
  const aliases = aliasesIn(draft.read);
  for (const path of [...draft.changes.keys()].filter((file) => draft.text(file) === undefined)) {
    const use = useOfFile(sources, path, aliases);
    if (use) throw stillNeeded(record.name, `its ${path} is used in ${use.file}:${use.line}`, hint);
  }
  notes.push(...[...reasons.values()].map((reason) => `${reason}, and stays.`));
  return { record, draft, sources, notes, packages: leaving.filter((name) => !reasons.has(name)) };
}
