import { z } from 'zod';
import { DEFAULT_WAIT_SECONDS } from './runs.js';

export const where = {
  cwd: z.string().default('.').describe("A folder in the workspace. Default: the server's own."),
  project: z.string().optional().describe('The application, where there are several.'),
};
export const docsAccess = {
  url: z.array(z.string()).optional().describe('Where docs are, as LIB=URL.'),
  offline: z.boolean().optional().describe('Contact only the package registry.'),
  allowPrivateHosts: z
    .boolean()
    .optional()
    .describe('Let docs come from loopback or private addresses.'),
};
export const comparing = {
  route: z
    .array(z.string())
    .optional()
    .describe('Pages of the app to compare, beside those found.'),
  tests: z.boolean().optional().describe("false skips the app's own test and lint targets."),
  proxyConfig: z
    .string()
    .optional()
    .describe("A file for the app's back end, in the dev server's format."),
  storageState: z
    .string()
    .optional()
    .describe("A file with a signed-in user, in Playwright's format."),
  allowBackend: z
    .array(z.string())
    .optional()
    .describe("Outside hosts that the app's pages may ask. Only where the user has agreed."),
};
export const acceptChanges = z
  .array(z.string())
  .optional()
  .describe('Libraries whose harm to the app is accepted. Only where the user has agreed.');
export const wait = z
  .number()
  .min(0)
  .max(3600)
  .default(DEFAULT_WAIT_SECONDS)
  .describe('Seconds to wait. After that the work goes on, and run_result has its result.');

export const READS = { readOnlyHint: true, openWorldHint: false };
/** It leaves the workspace as it is, and asks the registry and docs sites. */
export const READS_OUTSIDE = { readOnlyHint: true, openWorldHint: true };
/** It rewrites or deletes files, and runs installers and the project's own tools. */
export const CHANGES = {
  readOnlyHint: false,
  destructiveHint: true,
  idempotentHint: true,
  openWorldHint: true,
};
/** It writes only files of our own, such as a cache or a build. */
export const ADDS = { ...CHANGES, destructiveHint: false };
