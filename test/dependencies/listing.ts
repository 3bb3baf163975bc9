import { join } from 'node:path';
import { readDependencies } from '../../src/dependencies/read.js';
import { folder } from '../support/files.js';

/** One line a dependency, with ~ before a version that is not exact. */
export async function listingOf(directory) {
  return (await readDependencies(directory)).map(({ name, version, isExact, isDev, source }) =>
    [name, `${isExact ? '' : '~'}${version ?? '?'}`, ...(isDev ? ['dev'] : []), source].join(' '),
  );
}

export const listing = (files, below = '') =>
  listingOf(join(folder({ '.git/HEAD': '', ...files }), below));
