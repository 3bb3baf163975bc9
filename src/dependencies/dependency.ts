export type Ecosystem = 'npm' | 'pypi' | 'go' | 'cargo';

export interface Dependency {
  name: string;
  version: string | undefined;
  /** False where the version is only the lowest that a range allows. */
  isExact: boolean;
  ecosystem: Ecosystem;
  isDev: boolean;
  isFramework: boolean;
  /** The file that gave the version, relative to the project. */
  source: string;
}

export type VersionGuess = Pick<Dependency, 'version' | 'isExact'>;

/** A dependency as the reader of one ecosystem returns it. */
export type Declared = Omit<Dependency, 'ecosystem' | 'isFramework'>;
