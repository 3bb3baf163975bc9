import type { McpServer } from '@modelcontextprotocol/server';
import { z } from 'zod';
import { doctor, fetchDocs, list, searchDocs } from '../index.js';
import { readActions, readReference } from '../commands/read-records.js';
import {
  NON_DESTRUCTIVE,
  docsInputs,
  READ_ONLY,
  READ_ONLY_NETWORK,
  wait,
  workspaceInputs,
} from './inputs.js';
import { reply } from './reply.js';
import * as results from './results.js';
import type { RunRequest, Runs } from './runs.js';

export function addReadingTools(server: McpServer, runs: Runs): void {
  const library = z.string().describe('A name, or name@version.');
  server.registerTool(
    'list',
    {
      description:
        'The libraries that have a ready recipe, with what fits this app and what is integrated. Any other package can be integrated too.',
      inputSchema: z.object(workspaceInputs),
      outputSchema: results.listResult,
      annotations: READ_ONLY,
    },
    async (given) => reply(await list(given)),
  );
  server.registerTool(
    'doctor',
    {
      description:
        'Checks git, Node, the package manager, the browser, the manifest, peer ranges and references. Each problem comes with its fix.',
      inputSchema: z.object(workspaceInputs),
      outputSchema: results.doctorResult,
      annotations: READ_ONLY,
    },
    async (given) => reply(await doctor(given)),
  );
  server.registerTool(
    'fetch_docs',
    {
      description:
        "Reads libraries' docs into the local cache, for search_docs and read_reference. About five pages a second.",
      inputSchema: z.object({
        libraries: z.array(library),
        maxPages: z.number().optional(),
        cwd: workspaceInputs.cwd,
        ...docsInputs,
        wait,
      }),
      outputSchema: results.fetchResult,
      annotations: NON_DESTRUCTIVE,
    },
    ({ wait: seconds, ...args }, context) => {
      const work: RunRequest['work'] = async (signal, say) => {
        const result = await fetchDocs({
          ...args,
          signal,
          onEvent: (event) =>
            event.type === 'progress' &&
            say(`${event.library}: ${event.done} of ${event.total} pages`),
        });
        // The full list is in each entry's index.json.
        const libraries = result.libraries.map((own) => ({
          ...own,
          skipped: own.skipped.slice(0, 10),
        }));
        return reply({ ...result, libraries } as typeof result);
      };
      return runs.call({ tool: 'fetch_docs', args, isQueued: false, work }, seconds, context);
    },
  );
  server.registerTool(
    'search_docs',
    {
      description: 'Finds the best sections in the cached docs, with excerpts and sources.',
      inputSchema: z.object({
        query: z.string(),
        libraries: z.array(library).optional(),
        limit: z.number().optional(),
        cwd: workspaceInputs.cwd,
      }),
      outputSchema: results.searchResult,
      annotations: READ_ONLY,
    },
    async (given) => reply(await searchDocs(given)),
  );
  server.registerTool(
    'read_reference',
    {
      description:
        "A library's setup, API and manual actions on one page: the workspace's own, else the cached one, else one made from its package.",
      inputSchema: z.object({ library, ...workspaceInputs, ...docsInputs, wait }),
      outputSchema: results.referenceResult,
      annotations: READ_ONLY_NETWORK,
    },
    ({ wait: seconds, ...args }, context) => {
      const work: RunRequest['work'] = async (signal) =>
        reply(await readReference({ ...args, signal }));
      return runs.call({ tool: 'read_reference', args, isQueued: false, work }, seconds, context);
    },
  );
  server.registerTool(
    'open_actions',
    {
      description: 'The open manual actions, such as creating API keys. Tell the user about them.',
      inputSchema: z.object({ cwd: workspaceInputs.cwd }),
      outputSchema: results.actionsResult,
      annotations: READ_ONLY,
    },
    async (given) => reply(await readActions(given)),
  );
}
