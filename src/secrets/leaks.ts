import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { IntegrateError } from '../system/errors.js';
import { readText } from '../system/text-file.js';
import { ENV_FILE } from './env-file.js';
import type { Secrets } from './secrets.js';

const MAX_BYTES = 30_000_000;
const MEDIA = /\.(?:png|jpe?g|gif|webp|avif|ico|woff2?|ttf|mp[34]|webm)$/i;

export function secretLeakError(found: string, place: string): IntegrateError {
  return new IntegrateError(
    'secret-leak',
    `A secret would be exposed: ${found} is in ${place}.`,
    `It belongs only in an ignored ${ENV_FILE}, for the server to read. If it is a public client setting, put PUBLIC in its variable's name.`,
  );
}

/** The secrets in the files that a build serves to browsers. */
export function secretsInBundle(outputPath: string, secrets: Secrets): string[] {
  const browser = join(outputPath, 'browser');
  const folder = existsSync(browser) ? browser : outputPath;
  const found = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => join(folder, path))
    .filter((file) => !MEDIA.test(file) && statSync(file).size < MAX_BYTES)
    .flatMap((file) => secrets.foundIn(readText(file) ?? ''));
  return [...new Set(found)];
}
