import type { Backend } from '../backend/backend.js';
import type { TargetResult } from '../compare/comparison.js';
import type { AppPages } from '../compare/find-pages.js';
import type { PageReader } from '../compare/page-reader.js';

/** A build that was found sound, and its pages. It is kept so that it can be looked at again. */
export interface SoundBuild {
  outputPath: string;
  pages: AppPages;
}

/** What a run knows of the user's own app, to compare each change with. */
export interface AppCheck {
  backend: Backend;
  /** Absent under `--no-proof`. */
  reader?: PageReader;
  /** Before any change, and after the last one. */
  first?: SoundBuild;
  latest?: SoundBuild;
  /** How each target did before any change. Those that passed must pass again. */
  targets: TargetResult[];
  /** The targets run once for all libraries, and not for each. */
  defersTargets: boolean;
}
