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
  /** Takes `name@version` or a URL. */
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
// Without the session, each request starts a process, and a plan may have dozens.
const MAX_PARALLEL = 6;
// npm's own retries take over a minute to report a registry that is down.
const RETRY_FLAGS = ['--fetch-retries=1', '--fetch-retry-mintimeout=1000'];

// Without it, npm refuses even `npm view` if `devEngines` names another manager or Node.
const ANY_ENGINE = '--force';

/** What a workspace requires of a release, apart from peer ranges. */
export interface ReleasePolicy {
  /** The versions of Node that the team works on. */
  node?: string;
  ageGate?: (release: Release) => AgeGate | undefined;
}

function needsOtherNode({ engines }: ViewedRelease, teamRange: string = '*'): boolean {
  const range = semver.validRange(engines?.node ?? '*');
  return (
    range !== null &&
    !(
      semver.satisfies(process.version, range, { includePrerelease: true }) &&
      semver.intersects(range, teamRange)
    )
  );
}

/** Sorts newest first. A release goes last if it is deprecated, needs another Node, is ahead of `latest` or is under the age gate. */
export function byPreference(
  releases: ViewedRelease[],
  { node, ageGate }: ReleasePolicy = {},
): Release[] {
  const rank = (release: ViewedRelease): number => {
    const latest = release['dist-tags']?.latest;
    const isAhead = latest !== undefined && semver.gt(release.version, latest);
    // A release that a strict gate blocks keeps its rank, so that the plan can say why it was skipped.
    const isYoung = release.heldBack?.isStrict === false;
    const drawbacks = [release.deprecated, needsOtherNode(release, node), isAhead, isYoung];
    return drawbacks.reduce((sum: number, drawback) => sum * 2 + Number(Boolean(drawback)), 0);
  };
  return (
    releases
      // Old packages have versions such as 3.11.01, which cannot be compared.
      .filter(({ version }) => semver.valid(version))
      .map((release) => ({ ...release, heldBack: ageGate?.(release) }))
      .map((release) => ({ release, rank: rank(release) }))
      .sort((a, b) => a.rank - b.rank || semver.rcompare(a.release.version, b.release.version))
      .map(({ release }) => release)
  );
}

/** Queries the registry through npm, so that the project's registry, token and proxy settings apply. */
export class NpmRegistry implements Registry {
  private readonly session: NpmSession;
  private readonly viewed = new Map<string, Promise<Release[]>>();

  private readonly queues: Promise<unknown>[] = Array.from({ length: MAX_PARALLEL }, () =>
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
    const queue = this.queues.shift() as Promise<unknown>;
    const result = queue.then(() =>
      this.runner.run('npm', [...args, ANY_ENGINE], { ...options, env: this.env }),
    );
    this.queues.push(result.catch(() => undefined));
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
    const all = (await this.session.send({ name, range })) ?? (await this.view(name, range));
    const stable = all.filter(({ version }) => !semver.prerelease(version));
    return byPreference(given === '*' && stable.length > 0 ? stable : all, this.policy);
  }

  private async view(name: string, range: string): Promise<ViewedRelease[]> {
    // The dates are requested separately, or npm would repeat every date for every release.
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
    const args = ['view', '--json', ...RETRY_FLAGS, `${name}@${range}`, ...fields];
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
      if (registry && name && (await this.session.send({ name, range: fetchSpec ?? '*', file })))
        return await readPackage(file);
      removePath(file);
      const args = ['pack', '--ignore-scripts', '--loglevel=error', ...RETRY_FLAGS];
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
