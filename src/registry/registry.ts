import { mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import npa from 'npm-package-arg';
import semver from 'semver';
import { IntegrateError } from '../system/errors.js';
import { removePath } from '../system/files.js';
import type { CommandOptions, CommandResult, Runner } from '../system/runner.js';
import { errorExcerpt } from '../system/text.js';
import { readPackage, type PackageContents } from './contents.js';
import { NpmSession } from './npm-session.js';
import { publishedAt, type AgeGate, type Release, type ViewedRelease } from './release.js';

export interface Registry {
  /** The releases that a range or tag means, best first. Empty where there is none. */
  releases(name: string, range: string): Promise<Release[]>;
  /** Takes `name@version` or an address. */
  contents(spec: string): Promise<PackageContents>;
}

const FIELDS = [
  'name',
  'version',
  'peerDependencies',
  'peerDependenciesMeta',
  'deprecated',
  'engines',
];
// Without the session, each question is a process of its own, and a plan may have dozens.
const LANES = 6;
// npm's own retries take over a minute to report a registry that is down.
const PATIENCE = ['--fetch-retries=1', '--fetch-retry-mintimeout=1000'];

// Without it, npm refuses even a question where `devEngines` names another manager or Node.
const ANY_ENGINE = '--force';

/** What a workspace asks of a release, beyond its peers. */
export interface ReleasePolicy {
  /** The versions of Node that the team works on. */
  node?: string;
  ageGate?: (release: Release) => AgeGate | undefined;
}

function needsOtherNode({ engines }: ViewedRelease, ofTeam: string = '*'): boolean {
  const range = semver.validRange(engines?.node ?? '*');
  return (
    range !== null &&
    !(
      semver.satisfies(process.version, range, { includePrerelease: true }) &&
      semver.intersects(range, ofTeam)
    )
  );
}

/** Newest first; but last what is deprecated, needs another Node, is ahead of `latest` or is younger than the manager likes. */
export function byPreference(
  releases: ViewedRelease[],
  { node, ageGate }: ReleasePolicy = {},
): Release[] {
  const rank = (release: ViewedRelease): number => {
    const latest = release['dist-tags']?.latest;
    const isAhead = latest !== undefined && semver.gt(release.version, latest);
    // What a strict gate holds back keeps its place, so that the plan can say why it was skipped.
    const isYoung = release.heldBack?.isStrict === false;
    const faults = [release.deprecated, needsOtherNode(release, node), isAhead, isYoung];
    return faults.reduce((sum: number, fault) => sum * 2 + Number(Boolean(fault)), 0);
  };
  return releases
    .map((release) => ({ ...release, heldBack: ageGate?.(release) }))
    .map((release) => ({ release, place: rank(release) }))
    .sort((a, b) => a.place - b.place || semver.rcompare(a.release.version, b.release.version))
    .map(({ release }) => release);
}

/** Asks through npm, so that the project's registry, token and proxy settings apply. */
export class NpmRegistry implements Registry {
  private readonly session: NpmSession;
  private readonly viewed = new Map<string, Promise<Release[]>>();

  private readonly lanes: Promise<unknown>[] = Array.from({ length: LANES }, () =>
    Promise.resolve(),
  );

  constructor(
    private readonly runner: Runner,
    private readonly env: Record<string, string> = {},
    private readonly policy: ReleasePolicy = {},
  ) {
    this.session = new NpmSession(runner, env);
  }

  private npm(args: string[], options?: CommandOptions): Promise<CommandResult> {
    const lane = this.lanes.shift() as Promise<unknown>;
    const result = lane.then(() =>
      this.runner.run('npm', [...args, ANY_ENGINE], { ...options, env: this.env }),
    );
    this.lanes.push(result.catch(() => undefined));
    return result;
  }

  releases(name: string, range: string): Promise<Release[]> {
    const spec = `${name}@${range}`;
    const releases = this.viewed.get(spec) ?? this.bestFirst(name, range);
    this.viewed.set(spec, releases);
    return releases;
  }

  private async bestFirst(name: string, given: string): Promise<Release[]> {
    // npm answers * with `latest` alone.
    const range = given === '*' ? '>=0.0.0-0' : given;
    const all = (await this.session.ask({ name, range })) ?? (await this.view(name, range));
    const stable = all.filter(({ version }) => !semver.prerelease(version));
    return byPreference(given === '*' && stable.length > 0 ? stable : all, this.policy);
  }

  private async view(name: string, range: string): Promise<ViewedRelease[]> {
    // Asked apart, or npm would repeat every date for every release.
    const [releases = [], time] = await Promise.all([
      this.fields<ViewedRelease | ViewedRelease[]>(name, range, [...FIELDS, 'dist-tags']),
      this.fields<Record<string, string>>(name, 'latest', ['time']),
    ]);
    return [releases].flat().map((release) => ({
      ...release,
      published: publishedAt([time].flat()[0], release.version),
    }));
  }

  private async fields<T>(name: string, range: string, fields: string[]): Promise<T | undefined> {
    const args = ['view', '--json', ...PATIENCE, `${name}@${range}`, ...fields];
    const { ok, stdout, output } = await this.npm(args, { quiet: true });
    if (!ok) {
      if (/\bE404\b/.test(output)) return undefined;
      throw new IntegrateError(
        'registry-failed',
        `The registry could not be asked for ${name}:\n${errorExcerpt(output, 3)}`,
        "Check the connection and your package manager's registry settings, then run again.",
      );
    }
    return stdout ? (JSON.parse(stdout) as T) : undefined;
  }

  async contents(spec: string): Promise<PackageContents> {
    const folder = mkdtempSync(join(tmpdir(), 'fam-integrate-'));
    try {
      const { registry, name, fetchSpec } = npa(spec);
      const file = join(folder, 'package.tgz');
      if (registry && name && (await this.session.ask({ name, range: fetchSpec ?? '*', file })))
        return await readPackage(file);
      removePath(file);
      const args = ['pack', '--ignore-scripts', '--loglevel=error', ...PATIENCE];
      const { output } = await this.npm([...args, '--pack-destination', folder, spec]);
      const [tarball] = readdirSync(folder);
      if (tarball) return await readPackage(join(folder, tarball));
      throw new IntegrateError(
        'invalid-package',
        `${spec} could not be read as a package:\n${errorExcerpt(output, 3)}`,
        'Give a package name, name@range, a tarball made by npm pack, or a folder with a package.json.',
      );
    } finally {
      removePath(folder);
    }
  }
}
