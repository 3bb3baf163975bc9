import { posix } from 'node:path';
import type { LibraryDocs } from '../docs/page.js';
import { prerequisitesIn } from '../docs/find/prerequisites.js';
import type { Derivation } from '../recipes/from-package.js';
import type { ManualAction, RepairInput, StepInput } from '../recipes/schema.js';
import { animations, httpClient } from '../recipes/steps.js';
import { openSetupAction } from '../recipes/open-setup-action.js';
import { isDeclaration, type PackageContents } from '../registry/contents.js';
import type { Release } from '../registry/release.js';
import { oneLine } from '../system/text.js';
import type { Workspace } from '../workspace/workspace.js';
import { apiOf } from './api.js';
import { filesOf, packagesOnCdn, stylesheetStep } from './files.js';
import { importedFromAngular, namedInInstall, peersInTypes, type Companion } from './packages.js';
import { probeFor } from './probe.js';
import { providersOf, spareProviders } from './providers.js';
import { samplesIn, type Sample } from './samples.js';
import { bundledCode, type DerivationInput } from './input.js';

const MAX_CLASSES = 300;
const MISSING_PROVIDER = 'NG0201|NullInjectorError|No provider';

/** What deriving needs from the plan. */
export interface PackageSource {
  workspace: Workspace;
  /** The packages that the plan installs anyway. */
  planned: readonly Release[];
  /** The catalog's name for a package that it can set up. */
  libraryOf: (name: string) => string | undefined;
  /** The catalog's packages, by the words that docs use for them. */
  spellings: ReadonlyMap<string, string>;
  /** A release that fits the workspace, with the peers that it lacks. Empty where none does. */
  choose: (name: string, range: string) => Promise<Release[]>;
  open: (name: string, version?: string) => Promise<PackageContents | undefined>;
}

function companionsOf(contents: PackageContents, samples: readonly Sample[]): Companion[] {
  const onCdn = packagesOnCdn(samples)
    .slice(0, 1)
    .map((name) => ({
      name,
      range: '*',
      isDev: false,
      source: `its install section links the stylesheet of ${name}`,
    }));
  const peers = contents.manifest.peerDependencies ?? {};
  return [
    ...namedInInstall(samples, contents.manifest.name),
    ...onCdn,
    ...importedFromAngular(contents),
  ].map((companion) => ({
    ...companion,
    range: peers[companion.name] ?? companion.range,
  }));
}

async function typesFor(
  contents: PackageContents,
  open: DerivationInput['open'],
): Promise<Companion[]> {
  const wanted: Companion[] = [];
  for (const peer of peersInTypes(contents)) {
    const paths = (await open(peer))?.paths;
    const name = `@types/${peer.replace('@', '').replace('/', '__')}`;
    if (paths && ![...paths].some(isDeclaration))
      wanted.push({
        name,
        range: '*',
        isDev: true,
        source: `its types import ${peer}, which has none`,
      });
  }
  return wanted;
}

/** Angular's own providers, where the package's code cannot do without them. */
function angularProviders({ contents, workspace }: DerivationInput): StepInput[] {
  const code = bundledCode(contents);
  // From 21, HttpClient needs no provider.
  const needsHttp =
    workspace.angularMajor < 21 && /inject\(HttpClient\)|token: [\w.]*HttpClient \}/.test(code);
  return [
    ...(needsHttp ? httpClient(workspace) : []).map((step) => ({
      ...step,
      source: 'its code injects HttpClient',
    })),
    ...(/from ['"]@angular\/animations['"]/.test(code) ? animations(workspace) : []).map(
      (step) => ({ ...step, source: "its code uses Angular's animations" }),
    ),
  ];
}

/** The stylesheet that the docs should have named, if the package has one: the plainest, and its classes. */
function spareStylesheet({
  contents,
  name,
}: DerivationInput): { step: StepInput; classes: string[] } | undefined {
  const rank = (path: string): number =>
    path.length - (/default|styles?\b|index/.test(posix.basename(path)) ? 100 : 0);
  const [path, css] =
    [...contents.texts]
      .filter(([file]) => file.endsWith('.css') && !/schematics|demo|example/.test(file))
      .sort(([a], [b]) => rank(a) - rank(b))[0] ?? [];
  if (css === undefined) return undefined;
  const selectors = css.replace(/\/\*[^]*?\*\/|\{[^{}]*\}/g, ' ');
  const classes = [
    ...new Set([...selectors.matchAll(/\.([a-z][\w-]{3,})/gi)].map(([, word = '']) => word)),
  ].slice(0, MAX_CLASSES);
  return {
    step: stylesheetStep(
      `node_modules/${name}/${path}`,
      'its elements have classes of this stylesheet',
    ),
    classes,
  };
}

function repairsFor(
  input: DerivationInput,
  steps: readonly StepInput[],
  stylesheet: StepInput | undefined,
): RepairInput[] {
  const providers = spareProviders(input, steps)
    .slice(0, 2)
    .flatMap((step) =>
      step.kind === 'provider'
        ? [
            {
              id: `provider:${step.code.replace(/\s+/g, ' ')}`,
              when: MISSING_PROVIDER,
              says: `A provider was missing, so ${step.code.replace(/\s+/g, ' ')} was added.`,
              steps: [step],
            },
          ]
        : [],
    );
  const styles =
    stylesheet?.kind === 'stylesheet'
      ? [
          {
            id: `stylesheet:${stylesheet.path}`,
            when: 'no stylesheet is loaded',
            says: `It was unstyled, so ${stylesheet.path} is loaded.`,
            steps: [stylesheet],
          },
        ]
      : [];
  return [...providers, ...styles];
}

function byHand(name: string, providers: readonly StepInput[]): ManualAction[] {
  return providers.flatMap((step) =>
    step.kind === 'provider'
      ? openSetupAction(
          name,
          `Add ${oneLine(step.code)} to the root providers, with your own values. With these, the app does not work.`,
          'Its first use throws NG0201.',
        )
      : [],
  );
}

/** Reads a library's docs as a careful developer would, and checks what they say against its package. */
export async function derive(
  contents: PackageContents,
  docs: LibraryDocs,
  packageSource: PackageSource,
): Promise<Derivation> {
  const { name, peerDependencies = {}, dependencies = {} } = contents.manifest;
  const { workspace } = packageSource;
  // The README is that of this very version, so it speaks first.
  const pages = [...(docs.readme ? [docs.readme] : []), ...docs.sitePages];
  const samples = samplesIn(pages, workspace.angularMajor);
  const versions = new Map(packageSource.planned.map((release) => [release.name, release.version]));
  const opened = new Map<string, Promise<PackageContents | undefined>>([
    [name, Promise.resolve(contents)],
  ]);
  const open: DerivationInput['open'] = (other) => {
    const found =
      opened.get(other) ?? packageSource.open(other, versions.get(other) ?? dependencies[other]);
    opened.set(other, found);
    return found;
  };

  const derivation: Omit<Derivation, 'offers'> = {
    installs: [],
    steps: [],
    repairs: [],
    unknowns: [],
    requires: [],
  };
  const companions = [...companionsOf(contents, samples), ...(await typesFor(contents, open))];
  for (const { name: other, range, isDev, source } of companions) {
    const library = packageSource.libraryOf(other);
    if (library) derivation.requires.push(library);
    if (library || versions.has(other) || workspace.dependencies.has(other)) continue;
    const releases = await packageSource.choose(other, range);
    for (const release of releases) versions.set(release.name, release.version);
    if (releases.length > 0) {
      derivation.installs.push({
        kind: 'install',
        packages: releases.map((release) => `${release.name}@${release.version}`),
        dev: isDev,
        source,
      });
    } else if (!other.startsWith('@types/')) {
      derivation.unknowns.push(
        openSetupAction(
          name,
          `Its docs install ${other} too, and no release of that fits this app. Find out whether you need it.`,
          'What uses it fails to build.',
        ),
      );
    }
  }
  derivation.requires.push(
    ...prerequisitesIn(pages, packageSource.spellings).flatMap(
      (other) => packageSource.libraryOf(other.name) ?? [],
    ),
  );

  const installed = companions
    .map((companion) => companion.name)
    .filter((other) => versions.has(other) || workspace.dependencies.has(other));
  const allowed = new Set([
    name,
    ...Object.keys(dependencies),
    ...Object.keys(peerDependencies).filter(
      (peer) => versions.has(peer) || workspace.dependencies.has(peer),
    ),
    ...installed,
  ]);
  const api = apiOf(contents, pages.map(({ markdown }) => markdown).join('\n'));
  const input: DerivationInput = { name, workspace, contents, api, samples, allowed, open };
  const [providers, files] = [providersOf(input), await filesOf(input)];
  const fromAngular = angularProviders(input);
  const steps = [...fromAngular, ...providers.steps, ...files.steps];
  const spare = files.steps.some(({ kind }) => kind === 'stylesheet')
    ? undefined
    : spareStylesheet(input);
  const base = {
    ...derivation,
    requires: [...new Set(derivation.requires)],
    offers: api.flatMap((own) => [...own.providers.keys()]),
  };
  const withoutProviders = {
    ...base,
    steps: [...fromAngular, ...files.steps],
    unknowns: [...derivation.unknowns, ...byHand(name, providers.steps), ...files.unknowns],
  };
  return {
    ...base,
    steps,
    withoutPlaceholders: providers.hasPlaceholders ? withoutProviders : undefined,
    unknowns: [...derivation.unknowns, ...providers.unknowns, ...files.unknowns],
    proof: probeFor(input, spare?.classes ?? []),
    repairs: repairsFor(input, steps, spare?.step),
  };
}
