import { createRequire } from 'node:module';
import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { packageDirectory } from './packages.js';

export function cliDirectory(root: string): string {
  // Nx does without the CLI, but not without its schematics.
  const directory =
    packageDirectory(root, '@angular/cli') ?? packageDirectory(root, '@schematics/angular');
  if (directory) return directory;
  throw new IntegrateError(
    'not-installed',
    '@angular/cli is not installed in this workspace.',
    "Install the workspace's packages, with @angular/cli among them, then run again.",
  );
}

/** Loads the devkit that the workspace's own CLI uses. We ship none, so we fit every Angular. */
export function loadDevkit<T>(root: string, module: string): T {
  return createRequire(join(cliDirectory(root), 'package.json'))(module) as T;
}
