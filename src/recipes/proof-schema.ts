import { z } from 'zod';
import { imports } from './step-schema.js';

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

export type Proof = z.output<typeof proofSchema>;
export type ProofInput = z.input<typeof proofSchema>;
export type Example = z.output<typeof exampleSchema>;
export type ExampleInput = z.input<typeof exampleSchema>;
export type Mock = z.output<typeof mockSchema>;
export type Expectation = z.output<typeof expectationSchema>;

/** Whether the proof asserts the library's own behavior, and not just that it loads. */
export function assertsBehavior({ expect, requests, plantedFaults, isTrial }: Proof): boolean {
  return !isTrial && expect.length + requests.length + plantedFaults.length > 0;
}
