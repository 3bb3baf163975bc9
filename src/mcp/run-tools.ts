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
  ADDS,
  CHANGES,
  comparing,
  docsAccess,
  READS,
  READS_OUTSIDE,
  wait,
  where,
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
  ...where,
  ...docsAccess,
  wait,
});

type Given = Omit<IntegrateOptions, 'recipe'> & { cwd: string; recipe?: object; wait: number };

function runner(
  runs: Runs,
  tool: string,
  job: (options: IntegrateOptions) => Promise<Result>,
): (given: Given, context: ServerContext) => Promise<CallToolResult> {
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
    return runs.call({ tool, args, takesTurns: true, work }, seconds, context);
  };
}

function addWaitingTools(server: McpServer, runs: Runs): void {
  const id = z.string().optional().describe("The run's id. Default: the newest run.");
  const shapes = { inputSchema: z.object({ id, wait }), outputSchema: results.laterResult };
  server.registerTool(
    'run_result',
    {
      description:
        'Waits for work that outlived its call, and returns what that call would have. Call it again while it answers "still-running".',
      ...shapes,
      annotations: READS,
    },
    (given, context) => runs.result(given, context),
  );
  server.registerTool(
    'cancel_run',
    {
      description:
        'Stops work that outlived its call. The library under way is rolled back, and those already committed stay.',
      ...shapes,
      annotations: CHANGES,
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
      annotations: READS_OUTSIDE,
    },
    runner(runs, 'plan', plan),
  );
  server.registerTool(
    'integrate',
    {
      description:
        'Installs, configures, builds and proves each library, and commits it, or rolls it back with the diagnostic and a screenshot. Needs a clean git tree, and can take minutes: where it answers "still-running", call run_result.',
      inputSchema: request.extend({
        recipe: recipeFileSchema.optional(),
        raiseBudget: z
          .boolean()
          .optional()
          .describe('Only where the user has agreed to raise a failing bundle budget.'),
        ...comparing,
        acceptChanges,
      }),
      outputSchema,
      annotations: CHANGES,
    },
    runner(runs, 'integrate', integrate),
  );
  server.registerTool(
    'remove',
    {
      description:
        'Takes integrated libraries out, proved and committed. It keeps what the user has changed, and refuses while their code needs one.',
      inputSchema: z.object({
        libraries: z.array(z.string()),
        offline: docsAccess.offline,
        plan: z.boolean().optional().describe('Only show what would be undone.'),
        ...where,
        ...comparing,
        acceptChanges,
        wait,
      }),
      outputSchema,
      annotations: CHANGES,
    },
    runner(runs, 'remove', remove),
  );
  server.registerTool(
    'recover',
    {
      description:
        'Restores the last good commit after a run that was killed. integrate and remove do so first by themselves.',
      inputSchema: z.object({ cwd: where.cwd, wait }),
      outputSchema,
      annotations: CHANGES,
    },
    runner(runs, 'recover', recover),
  );
  server.registerTool(
    'verify',
    {
      description:
        'Builds the app and runs the proof of every integrated library again. It writes probes for that build and takes them out again.',
      inputSchema: z.object({ ...where, offline: docsAccess.offline, ...comparing, wait }),
      outputSchema,
      annotations: ADDS,
    },
    runner(runs, 'verify', verify),
  );
  addWaitingTools(server, runs);
}
