import { z } from 'zod';
import { PACKAGE_MANAGERS } from './package-manager.js';
import { STYLES } from './project.js';

const integrationSchema = z
  .looseObject({
    name: z.string().min(1),
    package: z.string().optional(),
    version: z.string().optional(),
    project: z.string().optional().describe('The application that it was added to.'),
    recipe: z.string().optional().describe('Where its steps came from.'),
    proof: z.string().optional().describe('What was shown when it was added.'),
    options: z.record(z.string(), z.unknown()).optional().describe('The options given by --set.'),
    reference: z.string().optional().describe('The path of its llms.txt reference.'),
    formatVersion: z.int().optional().describe('The format of this entry. Default: 1.'),
    pageErrors: z
      .array(z.string())
      .optional()
      .describe("Fingerprints of the errors that the app's pages threw when it was added."),
    temporary: z.boolean().optional().describe('The package set the app up and was not kept.'),
  })
  .describe('A library that is integrated.');

export const manifestSchema = z
  .looseObject({
    projectName: z.string(),
    angularMajorVersion: z.union([z.int().positive(), z.string().regex(/^\d+$/)]),
    packageManager: z.enum(PACKAGE_MANAGERS),
    style: z.enum(STYLES),
    ssr: z.boolean(),
    routing: z.boolean(),
    zoneless: z.boolean(),
    lintersConfigured: z.boolean(),
    rxjsLinting: z.enum(['auto', 'enabled', 'disabled']),
    budgetProfile: z
      .enum(['strict', 'balanced', 'permissive'])
      .describe('Warn and fail at 500 kB and 1 MB, 2 MB and 4 MB, or 4 MB and 8 MB.'),
    detectedBudgetProfile: z
      .enum(['strict', 'balanced', 'permissive'])
      .describe(
        'While budgetProfile equals this, nobody has chosen it, and --raise-budget may pass it.',
      ),
    skillVersions: z.looseObject({}).describe('Kept as it is.'),
    integrations: z.array(
      z.union([z.string().min(1).describe('A library that is wanted.'), integrationSchema]),
    ),
    integratedLibraries: z
      .record(z.string(), z.string())
      .describe('Integrated packages and their versions. Kept current where present.'),
  })
  .partial()
  .meta({ title: 'PROJECT_MANIFEST.json', description: 'An Angular app and its libraries.' });

export type Manifest = z.infer<typeof manifestSchema>;
export type Integration = z.infer<typeof integrationSchema>;

export function manifestJsonSchema(): object {
  return z.toJSONSchema(manifestSchema, { target: 'draft-7' });
}
