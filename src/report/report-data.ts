import type { AppComparison } from '../compare/comparison.js';
import type { FileVersions } from './diff.js';

export interface Problem {
  code: string;
  message: string;
  hint: string;
  log?: string;
}

export interface LibraryReport {
  name: string;
  package: string;
  version: string;
  /** These three take the values of the run's result. Any other is shown as it is. */
  status: string;
  recipe: string;
  proof: string;
  commit?: string;
  evidence?: string[];
  repairs?: string[];
  notes?: string[];
  error?: Problem;
  /** Milliseconds by stage. */
  timings?: Record<string, number | undefined>;
  /** Bytes of the initial bundle that are this library's own. */
  bundleGrowth?: number;
  app?: AppComparison;
  /** PNGs of the pages that changed, by the paths that `app` gives. */
  pagePictures?: ReadonlyMap<string, Buffer>;
  /** A PNG. */
  picture?: Buffer;
  /** The files that it changed. After a rollback, those that were changed and restored. */
  files?: FileVersions[];
}

/** All that a report tells of one run. */
export interface ReportData {
  command: 'add' | 'remove' | 'verify';
  project: string;
  angularVersion: string;
  date: Date;
  milliseconds: number;
  ok: boolean;
  libraries: LibraryReport[];
  warnings: string[];
  error?: Problem;
  /** The library may be one of an earlier run, or ''. */
  openActions: { library: string; what: string }[];
  /** Bytes of the initial bundle. */
  bundle?: { before?: number; after: number };
  /** PNGs of the app. */
  before?: Buffer;
  after?: Buffer;
}
