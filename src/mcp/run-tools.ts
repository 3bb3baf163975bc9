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
import { docsAccess, READS, where } from './inputs.js';
import { reply, screenshotsOf, withProgress } from './reply.js';
import * as results from './results.js';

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
});

/** Runs in a workspace take turns, and end with a rollback where the server is stopped. */
export class Runs {
  queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly stopped: AbortSignal) {}

  run(
    job: (options: IntegrateOptions) => Promise<Result>,
    given: Omit<IntegrateOptions, 'recipe'> & { cwd: string; recipe?: object },
    context: ServerContext,
  ): Promise<CallToolResult> {
    return withProgress(context, async (say) => {
      const options: IntegrateOptions = {
        ...given,
        recipe: given.recipe ? [given.recipe] : [],
        signal: AbortSignal.any([context.mcpReq.signal, this.stopped]),
        onEvent: (event) =>
          event.type === 'stage-started' &&
          say([event.library, event.stage].filter(Boolean).join(': ')),
      };
      const turn = this.queue.then(() => job(options));
      this.queue = turn;
      const result = await turn;
      return reply(result, screenshotsOf(result, given.cwd));
    });
  }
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
      annotations: READS,
    },
    (given, context) => runs.run(plan, given, context),
  );
  server.registerTool(
    'integrate',
    {
      description:
        'Installs, configures, builds and proves each library, and commits it, or rolls it back with the diagnostic and a screenshot. Needs a clean git tree, and takes about half a minute a library.',
      inputSchema: request.extend({
        recipe: recipeFileSchema.optional(),
        raiseBudget: z
          .boolean()
          .optional()
          .describe('Only where the user has agreed to raise a failing bundle budget.'),
      }),
      outputSchema,
      annotations: { destructiveHint: false, idempotentHint: true },
    },
    (given, context) => runs.run(integrate, given, context),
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
      }),
      outputSchema,
    },
    (given, context) => runs.run(remove, given, context),
  );
  server.registerTool(
    'recover',
    {
      description:
        'Restores the last good commit after a run that was killed. integrate and remove do so first by themselves.',
      inputSchema: z.object({ cwd: where.cwd }),
      outputSchema,
      annotations: { destructiveHint: false, idempotentHint: true },
    },
    (given, context) => runs.run(recover, given, context),
  );
  server.registerTool(
    'verify',
    {
      description:
        'Builds the app and runs the proof of every integrated library again. Changes nothing.',
      inputSchema: z.object({ ...where, offline: docsAccess.offline }),
      outputSchema,
      annotations: READS,
    },
    (given, context) => runs.run(verify, given, context),
  );
}
