import { z } from 'zod';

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
export const READS = { readOnlyHint: true };
