import type { CallToolResult, McpServer, ServerContext } from '@modelcontextprotocol/server';
import { z } from 'zod';
import {
  integrate,
  plan,
  recover,
  remove,
  verify,
  type IntegrateOptions,
  type Result,
} from '../index.js';
import { recipeFileSchema } from '../recipes/supplied.js';
import {
  acceptChanges,
  NON_DESTRUCTIVE,
  DESTRUCTIVE,
  comparisonInputs,
  docsInputs,
  READ_ONLY,
  READ_ONLY_NETWORK,
  wait,
  workspaceInputs,
} from './inputs.js';
import { reply, screenshotsOf } from './reply.js';
import * as results from './results.js';
import type { RunRequest, Runs } from './runs.js';

const request = z.object({
  libraries: z
    .array(z.string())
    .default([])
    .describe("Catalog names, packages, name@range or tarballs. Default: the recipe's."),
  recipe: z
    .looseObject({})
    .optional()
    .describe(
      'A recipe of your own, in place of the usual one. The integrate tool has its schema.',
    ),
  set: z
    .record(z.string(), z.unknown())
    .optional()
    .describe('Options by LIB.OPTION. A plan lists them.'),
  answer: z
    .array(z.string())
    .optional()
    .describe("Replies to installers' questions, as PATTERN=REPLY."),
  ...workspaceInputs,
  ...docsInputs,
  wait,
});

type ToolArguments = Omit<IntegrateOptions, 'recipe'> & {
  cwd: string;
  recipe?: object;
  wait: number;
};

function toolHandler(
  runs: Runs,
  tool: string,
  job: (options: IntegrateOptions) => Promise<Result>,
): (given: ToolArguments, context: ServerContext) => Promise<CallToolResult> {
  return ({ wait: seconds, ...args }, context) => {
    const work: RunRequest['work'] = async (signal, say) => {
      const result = await job({
        ...args,
        recipe: args.recipe ? [args.recipe] : [],
        signal,
        onEvent: (event) =>
          event.type === 'stage-started' &&
          say([event.library, event.stage].filter(Boolean).join(': ')),
      });
      return reply(result, screenshotsOf(result, args.cwd));
    };
    return runs.call({ tool, args, isQueued: true, work }, seconds, context);
  };
}

function addWaitingTools(server: McpServer, runs: Runs): void {
  const id = z.string().optional().describe("The run's id. Default: the newest run.");
  const shapes = { inputSchema: z.object({ id, wait }), outputSchema: results.laterResult };
  server.registerTool(
    'run_result',
    {
      description:
        'Waits for a run that continues in the background, and returns its result. Call it again while it answers "still-running".',
      ...shapes,
      annotations: READ_ONLY,
    },
    (given, context) => runs.result(given, context),
  );
  server.registerTool(
    'cancel_run',
    {
      description:
        'Stops a run that continues in the background. The current library is rolled back, and those already committed stay.',
      ...shapes,
      annotations: DESTRUCTIVE,
    },
    (given, context) => runs.result({ ...given, cancels: true }, context),
  );
}

export function addRunTools(server: McpServer, runs: Runs): void {
  const outputSchema = results.runResult;
  server.registerTool(
    'plan',
    {
      description:
        'Shows versions, order, steps with their sources, options and manual actions. Changes nothing.',
      inputSchema: request,
      outputSchema,
      annotations: READ_ONLY_NETWORK,
    },
    toolHandler(runs, 'plan', plan),
  );
  server.registerTool(
    'integrate',
    {
      description:
        'Installs, configures, builds and proves each library, and commits it, or rolls it back with the diagnostic and a screenshot. Needs a clean git tree, and can take minutes: if it answers "still-running", call run_result.',
      inputSchema: request.extend({
        recipe: recipeFileSchema.optional(),
        raiseBudget: z
          .boolean()
          .optional()
          .describe('Only if the user has agreed to raise a failing bundle budget.'),
        ...comparisonInputs,
        acceptChanges,
      }),
      outputSchema,
      annotations: DESTRUCTIVE,
    },
    toolHandler(runs, 'integrate', integrate),
  );
  server.registerTool(
    'remove',
    {
      description:
        'Removes integrated libraries, each proved and committed. It keeps what the user has changed, and refuses while their code needs one.',
      inputSchema: z.object({
        libraries: z.array(z.string()),
        offline: docsInputs.offline,
        plan: z.boolean().optional().describe('Only show what would be undone.'),
        ...workspaceInputs,
        ...comparisonInputs,
        acceptChanges,
        wait,
      }),
      outputSchema,
      annotations: DESTRUCTIVE,
    },
    toolHandler(runs, 'remove', remove),
  );
  server.registerTool(
    'recover',
    {
      description:
        'Restores the last good commit after a run that was killed. integrate and remove do so first by themselves.',
      inputSchema: z.object({ cwd: workspaceInputs.cwd, wait }),
      outputSchema,
      annotations: DESTRUCTIVE,
    },
    toolHandler(runs, 'recover', recover),
  );
  server.registerTool(
    'verify',
    {
      description:
        'Builds the app and runs the proof of every integrated library again. It writes temporary probe files for that build.',
      inputSchema: z.object({
        ...workspaceInputs,
        offline: docsInputs.offline,
        ...comparisonInputs,
        wait,
      }),
      outputSchema,
      annotations: NON_DESTRUCTIVE,
    },
    toolHandler(runs, 'verify', verify),
  );
  addWaitingTools(server, runs);
}
