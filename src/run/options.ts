import type { Conversation } from '../prompts/run-in-terminal.js';
import type { Question } from '../prompts/question.js';
import type { LibraryResult, Stage } from './result.js';

export type IntegrateEvent =
  | { type: 'stage-started'; stage: Stage; library?: string }
  | { type: 'stage-done'; stage: Stage; library?: string; milliseconds: number }
  | {
      type: 'plan';
      project: string;
      angularVersion: string;
      libraries: LibraryResult[];
      removes?: boolean;
    }
  | { type: 'library'; library: LibraryResult }
  | { type: 'warning'; message: string };

export interface PlanOptions {
  /** Catalog names, packages, `name@range`, tarballs or folders. Default: the libraries that the manifest asks for. */
  libraries?: readonly string[];
  /** The workspace, or a folder in it. Default: the current directory. */
  cwd?: string;
  project?: string;
  /** Options by `LIB.OPTION`. */
  set?: Record<string, unknown>;
  /** Recipes that take precedence over all others. Each is a file's path or a recipe object. */
  recipe?: readonly (string | object)[];
  /** Write each recipe that was derived into the team's folder, to be edited. */
  saveRecipe?: boolean;
  /** Prove and record a library again although it is integrated, and complete its setup. */
  refresh?: boolean;
  /** Replies to installers' questions, each as `PATTERN=REPLY`. */
  answer?: readonly string[];
  /** Where docs are: `LIB=URL`, or a plain URL with one library. */
  url?: readonly string[];
  offline?: boolean;
  allowPrivateHosts?: boolean;
  /** Seconds that any one child process may take. */
  timeout?: number;
  /** Stops the run; the library under way is rolled back. */
  signal?: AbortSignal;
  onEvent?: (event: IntegrateEvent) => void;
  /** Called to choose libraries if none is given and the manifest lists none. */
  pick?: (catalog: { name: string; summary: string }[]) => Promise<string[]>;
  /** Called with a question that no flag or setting answers. A confirmation is answered with `yes` or `no`. */
  ask?: (question: Question) => Promise<string>;
}

export interface IntegrateOptions extends PlanOptions {
  /** `false` skips the browser. */
  proof?: boolean;
  /** `false` leaves the changes uncommitted. */
  commit?: boolean;
  allowDirty?: boolean;
  /** Consent for `verify` to run any `ng` command that a recorded proof names. */
  allowCommands?: boolean;
  /** Consent to raise a failing budget, as far as the manifest's profile. */
  raiseBudget?: boolean;
  /** Pages of the app to compare, beside those that are found. */
  route?: readonly string[];
  /** `false` skips the app's own test and lint targets. */
  tests?: boolean;
  /** Libraries to keep although they harm the app. Each harm becomes a manual action. */
  acceptChanges?: readonly string[];
  /** The app's back end, in the dev server's format. Default: that of the serve target. */
  proxyConfig?: string;
  /** A signed-in user, as Playwright's storage state. */
  storageState?: string;
  /** Hosts outside this machine that the app's pages may ask before the first change. */
  allowBackend?: readonly string[];
  /** Lets a person answer an installer's unknown question in their terminal. */
  handOver?: Conversation['handOver'];
  /** The path of Chrome, Edge or Chromium. */
  browser?: string;
  /** Files that the caller writes itself, such as a report: they do not make the tree dirty. */
  ownFiles?: readonly string[];
  /** Asked before the first change. Without it, calling `integrate` is the consent. */
  confirm?: (plan: LibraryResult[]) => boolean | Promise<boolean>;
}

type Shared =
  | 'libraries'
  | 'cwd'
  | 'project'
  | 'offline'
  | 'timeout'
  | 'signal'
  | 'onEvent'
  | 'proof'
  | 'commit'
  | 'allowDirty'
  | 'browser'
  | 'ownFiles'
  | 'route'
  | 'tests'
  | 'acceptChanges'
  | 'proxyConfig'
  | 'storageState'
  | 'allowBackend'
  | 'confirm';

export interface RemoveOptions extends Pick<IntegrateOptions, Shared> {
  /** Only show what would be undone. */
  plan?: boolean;
  /** Also take out what the user has changed of its setup, and styles that templates still use. */
  force?: boolean;
}
