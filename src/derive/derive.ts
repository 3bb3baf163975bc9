import { isDeepStrictEqual } from 'node:util';
import { prerequisitesIn } from '../docs/find/prerequisites.js';
import type { LibraryDocs } from '../docs/page.js';
import type { Derivation } from '../recipes/from-package.js';
import type { StepInput } from '../recipes/schema.js';
import { animations, appFile, httpClient } from '../recipes/steps.js';
import type { Spare, Trial, Use } from '../recipes/trial.js';
import type { PackageContents } from '../registry/contents.js';
import { valueAt } from '../system/json.js';
import { oneLine, slug } from '../system/text.js';
import { packageAt, withoutModulesFolder } from '../workspace/module-paths.js';
import { addByHandAction, missingFileAction, missingProviderAction } from './actions.js';
import { apiOf } from './api.js';
import { assetServing, assetsOf, peerLoadedAtRunTime } from './assets.js';
import { companionsOf } from './companions.js';
import { entryScripts, isAngularLibrary, mainScript } from './export-map.js';
import { InjectionGraph } from './injection.js';
import type { DerivationInput, Findings } from './input.js';
import { plainUses } from './plain-uses.js';
import { providersOf, spareProviders, type ProviderFindings } from './providers.js';
import { RelatedPackages, type PackageSource } from './related-packages.js';
import { samplesIn, type Sample } from './samples.js';
import { importedModules } from './scripts.js';
import { spareStylesheets, stylesheetsOf } from './stylesheets.js';
import { themeSwitchInDocs } from './theme-switch.js';
import { TypeResolver } from './types.js';
import { angularUses } from './uses.js';

/** The scripts of these modules, and of the library's other modules that they import. */
function scriptsOf(contents: PackageContents, modules: readonly string[]): string[] {
  const scripts = entryScripts(contents);
  const filesOf = (names: Iterable<string>): string[] =>
    [...names].flatMap((name) => scripts.get(name) ?? []);
  const own = filesOf([...modules, contents.manifest.name]);
  return [...new Set([...own, ...filesOf(importedModules(contents, own))])];
}

/** Angular's own providers, where the package's code cannot do without them. */
function angularProviders({ contents, workspace, injection }: DerivationInput): StepInput[] {
  const main = mainScript(contents);
  const isAnimated = importedModules(contents, main ? [main] : []).has('@angular/animations');
  const http = injection.isInjected('HttpClient') ? httpClient(workspace) : [];
  const animated = isAnimated ? animations(workspace) : [];
  return [
    ...http.map((step) => ({ ...step, source: 'its code injects HttpClient' })),
    ...animated.map((step) => ({ ...step, source: "its code uses Angular's animations" })),
  ];
}

/** Without any declaration, a strict app cannot import the package. */
function declarationStub({ name, workspace }: DerivationInput): StepInput {
  return {
    kind: 'file',
    file: appFile(workspace, `${slug(name)}.d.ts`),
    text: `// ${name} has no types, so all that it exports is of type any.\ndeclare module '${name}';\n`,
    source: `neither ${name} nor an @types package describes it`,
  };
}

/** The packages whose files or exports a step uses. */
function packagesIn(step: StepInput): string[] {
  if (step.kind === 'provider') return Object.keys(step.imports ?? {}).map(packageAt);
  const path =
    step.kind === 'json' ? (valueAt(step.value, ['input']) ?? step.value) : valueAt(step, ['path']);
  return typeof path === 'string' ? [packageAt(withoutModulesFolder(path))] : [];
}

function withInstalls(steps: StepInput[], related: RelatedPackages): StepInput[] {
  const names = [...new Set(steps.flatMap(packagesIn))];
  return [...names.flatMap((name) => related.installOf(name)), ...steps];
}

async function readRelated(
  contents: PackageContents,
  samples: readonly Sample[],
  source: PackageSource,
): Promise<RelatedPackages> {
  const related = new RelatedPackages(contents, source);
  for (const companion of companionsOf(contents, samples)) await related.add(companion);
  const peer = peerLoadedAtRunTime(contents);
  if (peer) {
    const range = contents.manifest.peerDependencies?.[peer] ?? '*';
    await related.add({ name: peer, range, source: 'its code loads it at run time' });
  }
  await related.open();
  await related.addTypes();
  return related;
}

function inputFor(
  contents: PackageContents,
  docs: LibraryDocs,
  samples: Sample[],
  related: RelatedPackages,
  { workspace }: PackageSource,
): DerivationInput {
  const { name, homepage } = contents.manifest;
  const { opened, ownTypes } = related;
  const described = ownTypes && { ...ownTypes, manifest: { ...ownTypes.manifest, name } };
  const types = new TypeResolver(new Map([...opened, [name, described ?? contents]]));
  const pages = [docs.readme ?? [], docs.sitePages].flat();
  const api = apiOf(name, types, pages.map(({ markdown }) => markdown).join('\n'));
  const isAngular = isAngularLibrary(contents) || api.providers.length > 0;
  const scripts = isAngular ? scriptsOf(contents, api.modules) : [];
  const bundles = scripts.map((file) => contents.texts.get(file) ?? '');
  const site = homepage?.startsWith('http') ? homepage : 'its README';
  return {
    name,
    workspace,
    contents,
    packages: opened,
    allowed: related.importable,
    api,
    types,
    bundles,
    injection: new InjectionGraph(bundles),
    samples,
    docsLocation: docs.sitePages[0]?.source ?? site,
  };
}

/** The providers as manual actions. Their settings file stays, since those actions refer to it. */
function leftToUser(input: DerivationInput, { steps, actions }: Findings): Findings | undefined {
  const byHand = steps.flatMap((step) =>
    step.kind === 'provider' ? addByHandAction(input, step) : [],
  );
  if (byHand.length === 0) return undefined;
  return {
    steps: steps.filter(({ kind }) => kind === 'file'),
    actions: [...byHand, ...actions.filter(({ id }) => id === 'settings')],
    isIncomplete: true,
  };
}

function trialOf(
  input: DerivationInput,
  uses: Use[],
  providers: ProviderFindings,
  related: RelatedPackages,
): Trial {
  const complete = <T extends Spare>(spare: T): T => ({
    ...spare,
    steps: withInstalls(spare.steps, related),
  });
  const [first] = uses.flatMap(({ proof }) => Object.keys({ ...proof.imports, ...proof.uses }));
  // The main module of a suite takes long to build, and may export nothing.
  const isOwn = first !== undefined && packageAt(first) === input.name;
  return {
    uses,
    modules: isOwn ? [first] : mainScript(input.contents) ? [input.name] : [],
    spareStylesheets: spareStylesheets(input).map(complete),
    spareProviders: spareProviders(input, providers).map((step) =>
      complete({ label: oneLine(step.code), steps: [step] }),
    ),
    assetFor: (urlPath) => {
      const asset = assetServing(input, urlPath);
      return asset && complete(asset);
    },
    actionFor: {
      provider: (subject) => missingProviderAction(input, subject, providers.missingFor(subject)),
      file: (urlPath) => missingFileAction(input, urlPath),
    },
  };
}

/** Derives a library's setup from its package and its docs, with the uses that the browser is to try. */
export async function derive(
  contents: PackageContents,
  docs: LibraryDocs,
  source: PackageSource,
): Promise<Derivation> {
  // The README is that of this very version, so it comes first.
  const pages = [docs.readme ?? [], docs.sitePages].flat();
  const samples = samplesIn(pages, source.workspace.angularMajor);
  const related = await readRelated(contents, samples, source);
  const prerequisites = prerequisitesIn(pages, source.spellings).flatMap(
    ({ name }) => source.libraryOf(name) ?? [],
  );
  const input = inputFor(contents, docs, samples, related, source);

  const planned = angularUses(input);
  const subjects = planned.flatMap((use) => use.subjects);
  const providers = providersOf(input, subjects);
  const styles = stylesheetsOf(input);
  const uses = planned.length > 0 ? planned : plainUses(input, styles.steps);

  const theme = styles.steps.length > 0 ? themeSwitchInDocs(input) : [];
  const stub = related.lacksTypes ? [declarationStub(input)] : [];
  const [fromAngular, files] = [
    angularProviders(input),
    [...styles.steps, ...theme, ...assetsOf(input)],
  ];
  const derivationWith = (own: Findings, trial: Trial, fallback?: Derivation): Derivation => ({
    installs: related.installs,
    requires: [...new Set([...related.requires, ...prerequisites])],
    steps: withInstalls([...stub, ...fromAngular, ...own.steps, ...files], related),
    actions: [...own.actions, ...related.actions, ...styles.actions],
    // What is left to the user cannot be tried.
    trial: own.isIncomplete ? { ...trial, uses: [] } : trial,
    fallback,
  });

  // An example's options may make a provider call its back end at once, which a placeholder fails.
  const minimal = providersOf(input, subjects, true);
  const byHand = leftToUser(input, providers);
  const trial = trialOf(input, uses, providers, related);
  const last = byHand && derivationWith(byHand, trial);
  const isSmaller =
    minimal.steps.length === providers.steps.length &&
    !isDeepStrictEqual(minimal.steps, providers.steps);
  return derivationWith(providers, trial, isSmaller ? derivationWith(minimal, trial, last) : last);
}
