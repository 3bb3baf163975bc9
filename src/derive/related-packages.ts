// Decides which other packages a library needs, and reads those that may hold part of its setup.
import { openSetupAction } from '../recipes/open-setup-action.js';
import type { ManualAction, StepInput } from '../recipes/schema.js';
import type { PackageContents } from '../registry/contents.js';
import type { Release } from '../registry/release.js';
import type { Workspace } from '../workspace/workspace.js';
import { typesPackageOf, typesRanges, type Companion } from './companions.js';
import { isAngularLibrary } from './export-map.js';

const MAX_OPENED = 10;
const FRAMEWORK = ['rxjs', 'zone.js', 'tslib', 'typescript'];

/** What deriving needs from the plan. */
export interface PackageSource {
  workspace: Workspace;
  /** The library is a tarball or a folder, so the registry's `@types` of that name describe another. */
  isLocal?: boolean;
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

export class RelatedPackages {
  readonly installs: StepInput[] = [];
  readonly actions: ManualAction[] = [];
  /** Libraries of the catalog that have to come first. */
  readonly requires = new Set<string>();
  /** The library first, then the others that were read. */
  readonly opened = new Map<string, PackageContents>();
  /** The `@types` of the library itself. */
  ownTypes: PackageContents | undefined;
  /** The library has a script, and no types are to be had for it. */
  lacksTypes: boolean = false;

  private readonly versions: Map<string, string>;
  private readonly companions: string[] = [];

  constructor(
    private readonly contents: PackageContents,
    private readonly source: PackageSource,
  ) {
    this.versions = new Map(source.planned.map(({ name, version }) => [name, version]));
    this.opened.set(contents.manifest.name, contents);
  }

  /** Whether the app will list the package in its package.json. */
  private isDeclared(name: string): boolean {
    return this.versions.has(name) || this.source.workspace.dependencies.has(name);
  }

  /** The packages that the app can import from. */
  get importable(): Set<string> {
    const { name, peerDependencies = {}, dependencies = {} } = this.contents.manifest;
    const others = [...Object.keys(peerDependencies), ...this.companions];
    return new Set([
      name,
      ...others.filter((own) => this.isDeclared(own)),
      ...Object.keys(dependencies),
    ]);
  }

  private install(releases: readonly Release[], dev: boolean, source: string): void {
    for (const { name, version } of releases) this.versions.set(name, version);
    const packages = releases.map(({ name, version }) => `${name}@${version}`);
    this.installs.push({ kind: 'install', packages, dev, source });
  }

  async add({ name, range, isDev = false, source }: Companion): Promise<void> {
    const library = this.source.libraryOf(name);
    if (library) return void this.requires.add(library);
    this.companions.push(name);
    if (this.isDeclared(name)) return;
    const releases = await this.source.choose(name, range);
    if (releases.length > 0) return this.install(releases, isDev, source);
    if (name.startsWith('@types/')) return;
    this.actions.push(
      openSetupAction(this.contents.manifest.name, {
        what: `No release of ${name} fits this app, so it is not in package.json. Add it once one does, if you use what needs it. Source: ${source}`,
        errorIfSkipped: `What imports ${name} fails to build.`,
        verification: 'ng build passes with the parts that you use.',
      }),
    );
  }

  /** Reads the peers and companions, and the dependencies of a wrapper, which may hold its theme. */
  async open(): Promise<void> {
    const { name, dependencies = {} } = this.contents.manifest;
    const isWrapper = isAngularLibrary(this.contents);
    const names = [...this.importable]
      .filter((own) => own !== name && !FRAMEWORK.includes(own) && !/^@(angular|types)\//.test(own))
      .filter((own) => isWrapper || !Object.hasOwn(dependencies, own))
      .slice(0, MAX_OPENED);
    const all = await Promise.all(
      names.map((own) => this.source.open(own, this.versions.get(own) ?? dependencies[own])),
    );
    names.forEach((own, at) => all[at] && this.opened.set(own, all[at]));
  }

  /** Adds `@types` for the library and its peers, where they have no declarations. */
  async addTypes(): Promise<void> {
    for (const [name, contents] of this.opened) {
      const types = typesPackageOf(name);
      const isOwn = contents === this.contents;
      if (!isOwn && !this.versions.has(name)) continue;
      for (const range of typesRanges(contents)) {
        if (this.isDeclared(types) || (isOwn && this.source.isLocal)) break;
        const releases = await this.source.choose(types, range);
        // A deprecated one is a stub, for a package that ships its own types by now.
        if (releases[0] && !releases[0].deprecated)
          this.install(releases, true, `${name} has no types of its own`);
      }
      if (!isOwn || typesRanges(contents).length === 0) continue;
      if (this.isDeclared(types))
        this.ownTypes = await this.source.open(types, this.versions.get(types));
      // An app that has the package already has found its own way to import it.
      else this.lacksTypes = !this.source.workspace.dependencies.has(name);
    }
  }

  /** Not every package manager lets an app reach a dependency's files, so the app must list it too. */
  installOf(name: string): StepInput[] {
    const version = this.opened.get(name)?.manifest.version;
    if (version === undefined || name === this.contents.manifest.name || this.isDeclared(name))
      return [];
    const source = `the setup uses a file or an export of ${name}`;
    return [{ kind: 'install', packages: [`${name}@${version}`], source }];
  }
}
