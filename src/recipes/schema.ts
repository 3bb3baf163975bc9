import { z } from 'zod';
import { proofSchema } from './proof-schema.js';
import { pattern, stepSchema } from './step-schema.js';

export {
  assertsBehavior,
  proofSchema,
  type Proof,
  type ProofInput,
  type Example,
  type ExampleInput,
  type Mock,
  type Expectation,
} from './proof-schema.js';
export { parseSteps, type Step, type StepInput, type Imports, type StepOf } from './step-schema.js';

const repairSchema = z.strictObject({
  id: z
    .string()
    .min(1)
    .optional()
    .describe('Identifies it in team memory. Default: a hash of `when` and `steps`.'),
  when: pattern.describe(
    "A regular expression for the failed build's output, or the failed proof's.",
  ),
  says: z.string().describe('What was wrong and what was done, for the user.'),
  steps: z.array(stepSchema),
});

const variantSchema = z.strictObject({
  when: z
    .enum(['reset', 'class-clash'])
    .describe(
      "Its CSS restyles the app's plain elements, or gives the app's classes another meaning.",
    ),
  says: z
    .string()
    .describe(
      'What was done, for the user. Here and in the steps, {classes} stands for those that clash.',
    ),
  steps: z
    .array(stepSchema)
    .refine(
      (steps) => steps.every(({ kind }) => kind.startsWith('css-')),
      'A variant can only edit CSS',
    ),
});

const manualActionSchema = z.strictObject({
  id: z
    .string()
    .regex(/^\w+(?:[.-]\w+)*$/)
    .optional()
    .describe('Identifies it in the checklist, so that its text can change. Default: the text.'),
  when: z.string(),
  what: z.string(),
  errorIfSkipped: z.string(),
  verification: z.string(),
});

/** Everything that integrating one library into one workspace takes, as plain data. */
export const recipeSchema = z.strictObject({
  steps: z.array(stepSchema),
  proof: proofSchema.optional(),
  repairs: z.array(repairSchema).default([]),
  variants: z
    .array(variantSchema)
    .optional()
    .describe('Less invasive setups, for an app that the standard one harms or restyles.'),
  manualActions: z.array(manualActionSchema).default([]),
  notes: z.array(z.string()).default([]).describe('What the user should know, shown in the plan.'),
});

export type Recipe = z.output<typeof recipeSchema>;
export type RecipeInput = z.input<typeof recipeSchema>;
export type Repair = z.output<typeof repairSchema>;
export type Variant = z.output<typeof variantSchema>;
export type VariantInput = z.input<typeof variantSchema>;
export type RepairInput = z.input<typeof repairSchema>;
export type ManualAction = z.output<typeof manualActionSchema>;
