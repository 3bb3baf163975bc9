import { z } from 'zod';

const file = z.string().min(1).describe('A path relative to the workspace.');
const packageSpec = z.string().regex(/^[^-]/, 'A package cannot start with a dash.');

const imports = z
  .record(z.string(), z.array(z.string().regex(/^(?:(?:default|\*) as )?[A-Za-z_$][\w$]*$/)))
  .default({})
  .describe('Names by module. A module that starts with ./ is relative to the workspace.');

const pattern = z.string().refine((text) => {
  try {
    return Boolean(new RegExp(text));
  } catch {
    return false;
  }
}, 'Give a regular expression');
const answers = z.array(z.strictObject({ pattern: z.string(), reply: z.string() })).default([]);
const common = {
  source: z.string().optional().describe('The passage that it came from, for the plan.'),
  unless: pattern
    .optional()
    .describe(
      "Skips the step if this pattern matches. A provider step searches the app's code, other steps its build options, index page and styles, and a schematic step both.",
    ),
};

const stepSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    ...common,
    kind: z.literal('install'),
    packages: z.array(packageSpec),
    dev: z.boolean().default(false),
    keepsInstalled: z.boolean().default(false).describe('Any version that the app has will do.'),
  }),
  z.strictObject({ ...common, kind: z.literal('uninstall'), packages: z.array(packageSpec) }),
  z.strictObject({
    ...common,
    kind: z.literal('schematic'),
    collection: z.string(),
    name: z.string().default('ng-add'),
    options: z.record(z.string(), z.unknown()).default({}),
    answers,
  }),
  // Runs without a shell, in the workspace.
  z.strictObject({
    ...common,
    kind: z.literal('command'),
    command: z.string().min(1),
    args: z.array(z.string()).default([]),
    answers,
  }),
  // Adds to the app's root providers, standalone or NgModule.
  z.strictObject({ ...common, kind: z.literal('provider'), code: z.string(), imports }),
  // Adds to the end of the app's top-level routes.
  z.strictObject({ ...common, kind: z.literal('route'), code: z.string(), imports }),
  // Adds to the TestBed of the root component's tests, where it has any.
  z.strictObject({ ...common, kind: z.literal('test-provider'), code: z.string(), imports }),
  // Inserts code after the variable that a call of `after` creates. {name} is that variable's name.
  // The code goes as late as it can: just before the first statement that calls one of `before`.
  z.strictObject({
    ...common,
    kind: z.literal('statement'),
    file,
    after: z.string(),
    before: z.array(z.string()).default([]),
    code: z.string(),
    imports,
  }),
  // Puts the root component's template inside an element.
  z.strictObject({
    ...common,
    kind: z.literal('root-element'),
    tag: z.string().regex(/^[\w-]+$/),
    imports,
  }),
  // Creates a file. An existing file is kept.
  z.strictObject({
    ...common,
    kind: z.literal('file'),
    file,
    text: z.string(),
    replaces: z.boolean().optional().describe('Overwrites a file that an earlier step created.'),
  }),
  // Sets a server-only variable in .env. Without a value it is left empty.
  z.strictObject({
    ...common,
    kind: z.literal('secret'),
    name: z.string().regex(/^[A-Za-z_]\w*$/),
    value: z.string().optional(),
  }),
  // Lists a global stylesheet in angular.json.
  z.strictObject({ ...common, kind: z.literal('stylesheet'), path: z.string() }),
  z.strictObject({ ...common, kind: z.literal('css-import'), file, module: z.string() }),
  z.strictObject({
    ...common,
    kind: z.literal('css-rules'),
    file,
    comment: z.string(),
    css: z.string(),
  }),
  // Puts `css` in place of the at-rule that names a module, as `@import 'module'` does.
  z.strictObject({
    ...common,
    kind: z.literal('css-replace'),
    file,
    module: z.string(),
    css: z.string(),
  }),
  // Adds declarations to the block of the at-rule that names a module.
  z.strictObject({
    ...common,
    kind: z.literal('css-settings'),
    file,
    module: z.string(),
    settings: z.record(z.string(), z.string()),
  }),
  // Moves the @use rules of an SCSS file above its other rules.
  z.strictObject({ ...common, kind: z.literal('hoist-uses'), file }),
  // Sets a value that is absent, or adds an item to a list that lacks it.
  z.strictObject({
    ...common,
    kind: z.literal('json'),
    file,
    path: z.array(z.string()).min(1),
    value: z.json(),
    listItem: z.boolean().default(false),
  }),
  // Gives the page's <html> or <body> the attributes that it lacks. A class joins those that it has.
  z.strictObject({
    ...common,
    kind: z.literal('page-attributes'),
    file,
    tag: z.enum(['html', 'body']),
    attributes: z.record(z.string().regex(/^[\w-]+$/), z.string().regex(/^[\w-]*$/)),
  }),
  // Removes each <link> whose URL starts with one of these.
  z.strictObject({
    ...common,
    kind: z.literal('remove-links'),
    file,
    addresses: z.array(z.string().min(1)),
  }),
]);

const expectationSchema = z.strictObject({
  selector: z.string(),
  anywhere: z.boolean().optional().describe('Searches the whole page and its shadow roots.'),
  says: z.string().describe('The claim, in words. {value} stands for what was measured.'),
  otherwise: z.string().optional().describe('A hint for the user if the check fails.'),
  text: z.string().optional(),
  style: z
    .strictObject({ property: z.string(), is: z.string().optional(), isNot: z.string().optional() })
    .optional(),
  themeVariables: z
    .array(z.string().startsWith('--'))
    .optional()
    .describe("Custom properties of the library's theme. The element must have one of them."),
  paints: z
    .string()
    .regex(/^#[\da-f]{6}$/)
    .optional()
    .describe('A color that the canvas must contain.'),
  font: z.string().optional().describe('A web font that the element must be drawn in.'),
});

const mockSchema = z.strictObject({
  when: z.string().describe('Text in the URL or the body of a request.'),
  json: z.json(),
});

const requestSchema = z.strictObject({
  path: z.string(),
  post: z.json().optional(),
  text: z.string().describe('Text that the response must contain.'),
  needsServer: z
    .boolean()
    .optional()
    .describe('A static file, such as a prerendered page, does not count.'),
  says: z.string(),
});

const plantedFaultSchema = z.strictObject({
  source: z.string().describe('A TypeScript file with a deliberate mistake.'),
  ng: z.array(z.string()).describe('Arguments for ng. {file} stands for that file.'),
  text: z.string().describe('What the command must print as it fails.'),
  says: z.string(),
});

const exampleSchema = z.strictObject({
  imports: imports.describe('What the template uses.'),
  template: z.string(),
  uses: imports.describe('What `declarations` and `members` use, from @angular/core too.'),
  declarations: z.string().default('').describe('Code above the component.'),
  members: z.string().default('').describe("The body of the component's class."),
});

export const proofSchema = z
  .strictObject({
    example: exampleSchema
      .optional()
      .describe("The reference's first example, if the proof is not typical usage."),
    modules: z.array(z.string()).default([]).describe('Modules that must load in the browser.'),
    imports: imports.describe('What the template uses.'),
    template: z.string().default(''),
    uses: imports.describe('What `members` and `run` use.'),
    members: z.string().default('').describe("The body of the template's component."),
    run: z
      .string()
      .default('')
      .describe(
        'An async body, with `inject`, `host` and `until`. It returns the text of <output>.',
      ),
    expect: z.array(expectationSchema).default([]),
    mocks: z.array(mockSchema).default([]).describe('Responses that replace a back end.'),
    standIns: z
      .array(mockSchema)
      .optional()
      .meta({ description: 'The older name of `mocks`.', deprecated: true }),
    isTrial: z
      .boolean()
      .default(false)
      .describe('It only tries the library out, so the result is `loads` at best.'),
    needsServiceWorker: z.boolean().default(false),
    requests: z.array(requestSchema).default([]).describe('Made to the built server.'),
    withheld: z
      .array(z.string())
      .default([])
      .describe('Environment variables to leave empty for the server.'),
    plantedFaults: z.array(plantedFaultSchema).default([]),
  })
  .transform(({ standIns = [], ...proof }) => ({ ...proof, mocks: [...proof.mocks, ...standIns] }));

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
export type Step = z.output<typeof stepSchema>;
export type StepInput = z.input<typeof stepSchema>;
export type Proof = z.output<typeof proofSchema>;
export type ProofInput = z.input<typeof proofSchema>;
export type Example = z.output<typeof exampleSchema>;
export type ExampleInput = z.input<typeof exampleSchema>;
export type Imports = z.output<typeof imports>;
export type Mock = z.output<typeof mockSchema>;
export type Expectation = z.output<typeof expectationSchema>;
export type Repair = z.output<typeof repairSchema>;
export type Variant = z.output<typeof variantSchema>;
export type VariantInput = z.input<typeof variantSchema>;
export type RepairInput = z.input<typeof repairSchema>;
export type ManualAction = z.output<typeof manualActionSchema>;

export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>;

/** Whether the proof asserts the library's own behavior, and not just that it loads. */
export function assertsBehavior({ expect, requests, plantedFaults, isTrial }: Proof): boolean {
  return !isTrial && expect.length + requests.length + plantedFaults.length > 0;
}

export function parseSteps(steps: StepInput[]): Step[] {
  return z.array(stepSchema).parse(steps);
}
