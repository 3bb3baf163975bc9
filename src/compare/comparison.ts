export type PageVerdict = 'same' | 'restyled' | 'harmed';

export interface ComparedPage {
  route: string;
  verdict: PageVerdict;
  /** Screenshots, relative to the workspace. */
  before?: string;
  after?: string;
}

export interface UnopenedPage {
  route: string;
  reason: string;
}

export interface TargetResult {
  /** `test`, `lint`, or a build configuration such as `build:development`. */
  name: string;
  outcome: 'passed' | 'failed' | 'failed-before' | 'not-run';
  /** How many tests passed, if the test runner reports it. */
  tests?: number;
  /** Why it was not run. */
  reason?: string;
}

export interface Harm {
  where: string;
  what: string;
  cause: string;
}

/** The user's app after a library's change, compared with the app before it. */
export interface AppComparison {
  pages: ComparedPage[];
  notOpened: UnopenedPage[];
  targets: TargetResult[];
  harms: Harm[];
}
