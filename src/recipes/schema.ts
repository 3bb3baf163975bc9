import { z } from 'zod';

const file = z.string().min(1).describe('A path relative to the workspace.');
const packageSpec = z.string().regex(/^[^-]/, 'A package cannot start with a dash.');

const stepSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('install'),
    packages: z.array(packageSpec),
    dev: z.boolean().default(false),
  }),
  z.strictObject({ kind: z.literal('uninstall'), packages: z.array(packageSpec) }),
  z.strictObject({
    kind: z.literal('schematic'),
    collection: z.string(),
    name: z.string().default('ng-add'),
    options: z.record(z.string(), z.unknown()).default({}),
  }),
  // Lists a global stylesheet in angular.json.
  z.strictObject({ kind: z.literal('stylesheet'), path: z.string() }),
  z.strictObject({ kind: z.literal('css-import'), file, module: z.string() }),
  z.strictObject({ kind: z.literal('css-rules'), file, comment: z.string(), css: z.string() }),
  // Sets a value that is absent, or adds an item to a list that lacks it.
  z.strictObject({
    kind: z.literal('json'),
    file,
    path: z.array(z.string()).min(1),
    value: z.json(),
    listItem: z.boolean().default(false),
  }),
  // Takes out each <link> whose address starts with one of these.
  z.strictObject({ kind: z.literal('remove-links'), file, addresses: z.array(z.string().min(1)) }),
]);

const expectationSchema = z.strictObject({
  selector: z.string(),
  says: z.string().describe('The claim, in words. {value} stands for what was measured.'),
  text: z.string().optional(),
  style: z
    .strictObject({ property: z.string(), is: z.string().optional(), isNot: z.string().optional() })
    .optional(),
  font: z.string().optional().describe('A web font that the element must be drawn in.'),
});

const proofSchema = z.strictObject({
  modules: z.array(z.string()).default([]).describe('Modules that must load in the browser.'),
  imports: z
    .record(z.string(), z.array(z.string().regex(/^[A-Za-z_$][\w$]*$/)))
    .default({})
    .describe('What the template uses, by module.'),
  template: z.string().default(''),
  expect: z.array(expectationSchema).default([]),
});

const repairSchema = z.strictObject({
  when: z.string().describe("A regular expression for the failed build's output."),
  says: z.string().describe('What was wrong and what was done, for the user.'),
  steps: z.array(stepSchema),
});

const manualActionSchema = z.strictObject({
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
  manualActions: z.array(manualActionSchema).default([]),
  notes: z.array(z.string()).default([]).describe('What the user should know, shown in the plan.'),
});

export type Recipe = z.output<typeof recipeSchema>;
export type RecipeInput = z.input<typeof recipeSchema>;
export type Step = z.output<typeof stepSchema>;
export type StepInput = z.input<typeof stepSchema>;
export type Proof = z.output<typeof proofSchema>;
export type Expectation = z.output<typeof expectationSchema>;
export type Repair = z.output<typeof repairSchema>;
export type ManualAction = z.output<typeof manualActionSchema>;

export function parseSteps(steps: StepInput[]): Step[] {
  return z.array(stepSchema).parse(steps);
}
