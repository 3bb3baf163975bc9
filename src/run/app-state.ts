import type { Backend } from '../backend/backend.js';
import type { TargetResult } from '../compare/comparison.js';
import type { AppPages } from '../compare/find-pages.js';
import type { PageReader } from '../compare/page-reader.js';
import type { TargetRun } from '../compare/targets.js';
import type { BackgroundResult } from '../system/background-tasks.js';
import type { BundleSizes } from '../verify/bundle-sizes.js';
import type { Probe } from '../verify/playground.js';
import type { Visit } from '../verify/visit.js';

/** A production build that passed. */
export interface Build {
  readonly outputPath: string;
  /** What the builder printed, which includes the errors of prerendering. */
  readonly output: string;
  /** The probes that it was built with. */
  readonly probes: readonly Probe[];
}

/** The builds that follow the last library's, started from the same files. */
export interface BuildsAhead {
  /** The app's other build configurations, by target name. */
  readonly targets: ReadonlyMap<string, BackgroundResult<TargetRun>>;
  /** The build without probes. */
  readonly final: BackgroundResult<Build | undefined>;
}

/** The build of a change that is yet to be committed. */
export interface ChangeBuild extends Build {
  /** The last commit at the time of the build. */
  readonly head: string;
  /** The fingerprint of the files before the build. It is taken for the last library only. */
  readonly inputs?: string;
  readonly ahead?: BuildsAhead;
}

/** A proved build and its pages. Its files are kept, so that a page can be opened in it again. */
export interface KeptBuild extends Build {
  readonly pages: AppPages;
}

/** The app at its last proved commit, which the next change is compared with. */
export interface ProvedApp {
  /** The proofs that every later build must still pass. */
  readonly probes: readonly Probe[];
  /** The problems that the start page is known to have. Undefined under `--no-proof`. */
  readonly visit?: Visit;
  /** Undefined under `--no-proof`. */
  readonly build?: KeptBuild;
  readonly bundleSizes?: BundleSizes;
  /** Its global CSS. */
  readonly styles?: string;
}

/** How the app's builds are served during a run. */
export interface Serving {
  readonly backend: Backend;
  /** The app's own server did not start before any change, so builds are served as static files. */
  readonly skipsServer: boolean;
}

/** What the run found before any change. */
export interface Baseline extends Serving {
  readonly app: ProvedApp;
  /** Undefined under `--no-proof`. */
  readonly reader?: PageReader;
  /** The result of each target. Those that passed must pass again. */
  readonly targets: readonly TargetResult[];
  /** The names of the secrets that the bundle already held. */
  readonly leakedSecrets: readonly string[];
  /** The size of the initial bundle, if it was built without probes. */
  readonly initialBytes?: number;
  /** Why a recorded proof already fails, by library. */
  readonly failingProofs: ReadonlyMap<string, string>;
}
