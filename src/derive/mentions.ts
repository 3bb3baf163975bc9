// Finds the files of packages that the docs name, in any language or in a sentence.
import { packageAt } from '../workspace/module-paths.js';
import type { Sample } from './samples.js';

const CDN =
  /https?:\/\/(?:cdn\.jsdelivr\.net\/npm|unpkg\.com)\/((?:@[\w.-]+\/)?[\w.-]+)(?:@[^/]*)?(?=\/)/g;
const PATH =
  /(?<![\w@./-])(?:~|(?:\.{0,2}\/)*node_modules\/)?((?:@[\w.-]+\/)?[\w-][\w.-]*\/[\w@./-]*[\w-])/g;

export interface Mention {
  /** It starts with the package's name. */
  path: string;
  package: string;
  sample: Sample;
  /** The code before it. */
  before: string;
}

export function mentionsIn(samples: readonly Sample[]): Mention[] {
  return samples.flatMap((sample) => {
    const code = sample.code.replace(CDN, '$1');
    return [...code.matchAll(PATH)].flatMap(({ 1: path = '', index }) =>
      path.includes('..')
        ? []
        : { path, package: packageAt(path), sample, before: code.slice(0, index) },
    );
  });
}

/** The packages whose stylesheet the install section links from a CDN. */
export function packagesOnCdn(samples: readonly Sample[]): string[] {
  return samples.flatMap(({ code, isSetUp, isOptional }) =>
    isSetUp && !isOptional && code.includes('<link')
      ? [...code.matchAll(CDN)].map(([, name = '']) => name)
      : [],
  );
}
