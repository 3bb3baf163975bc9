import { z } from 'zod';

const file = z.string().min(1).describe('A path relative to the workspace.');
const packageSpec = z.string().regex(/^[^-]/, 'A package cannot start with a dash.');

export const imports = z
  .record(z.string(), z.array(z.string().regex(/^(?:(?:default|\*) as )?[A-Za-z_$][\w$]*$/)))
  .default({})
  .describe('Names by module. A module that starts with ./ is relative to the workspace.');

export const pattern = z.string().refine((text) => {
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

export const stepSchema = z.discriminatedUnion('kind', [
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

export type Step = z.output<typeof stepSchema>;
export type StepInput = z.input<typeof stepSchema>;
export type Imports = z.output<typeof imports>;
export type StepOf<Kind extends Step['kind']> = Extract<Step, { kind: Kind }>;

export function parseSteps(steps: StepInput[]): Step[] {
  return z.array(stepSchema).parse(steps);
}
