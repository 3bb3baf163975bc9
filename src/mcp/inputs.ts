import { z } from 'zod';
import { DEFAULT_WAIT_SECONDS } from './runs.js';

export const workspaceInputs = {
  cwd: z.string().default('.').describe("A folder in the workspace. Default: the server's own."),
  project: z.string().optional().describe('The application, where there are several.'),
};
export const docsInputs = {
  url: z.array(z.string()).optional().describe('Where docs are, as LIB=URL.'),
  offline: z.boolean().optional().describe('Contact only the package registry.'),
  allowPrivateHosts: z
    .boolean()
    .optional()
    .describe('Let docs come from loopback or private hosts.'),
};
export const comparisonInputs = {
  route: z
    .array(z.string())
    .optional()
    .describe('Pages of the app to compare, in addition to those found.'),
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
    .describe(
      "Remote hosts that the app's pages may send requests to. Only if the user has agreed.",
    ),
};
export const acceptChanges = z
  .array(z.string())
  .optional()
  .describe('Libraries whose harm to the app is accepted. Only if the user has agreed.');
export const wait = z
  .number()
  .min(0)
  .max(3600)
  .default(DEFAULT_WAIT_SECONDS)
  .describe(
    'Seconds to wait. After that the work continues in the background, and run_result returns its result.',
  );

export const READ_ONLY = { readOnlyHint: true, openWorldHint: false };
/** The tool changes nothing, but contacts the registry and docs sites. */
export const READ_ONLY_NETWORK = { readOnlyHint: true, openWorldHint: true };
/** The tool rewrites or deletes files, and runs installers and the project's own tools. */
export const DESTRUCTIVE = {
  readOnlyHint: false,
  destructiveHint: true,
  idempotentHint: true,
  openWorldHint: true,
};
/** The tool writes only our own files, such as the cache or a build. */
export const NON_DESTRUCTIVE = { ...DESTRUCTIVE, destructiveHint: false };
