import { posix } from 'node:path';
import { ENV_FILE, variablesIn } from '../../secrets/env-file.js';
import { fileText } from '../../workspace/workspace.js';
import { basePath } from '../base-href.js';
import { quoted } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { buildListItem, file, install } from '../steps.js';
import { genkitExample } from './examples.js';

const KEY = 'GEMINI_API_KEY';
const MODEL = 'gemini-flash-latest';
const SERVER_PACKAGES = ['genkit', '@genkit-ai/google-genai', 'dotenv', 'express'];

/**
 * This avoids @genkit-ai/express, which loads a second, CommonJS Genkit and reports every error as
 * internal.
 */
function flows(model: unknown, route: string): string {
  return `
// For the server only: never import this from code that runs in the browser.
import { googleAI } from '@genkit-ai/google-genai';
import { config } from 'dotenv';
import express from 'express';
import { genkit, UserFacingError, z } from 'genkit';
import { getCallableJSON, getHttpStatus } from 'genkit/context';

config({ quiet: true });

const ai = genkit({ plugins: [googleAI()] });

export const greetingFlow = ai.defineFlow(
  {
    name: 'greeting',
    inputSchema: z.object({ name: z.string().max(100) }),
    outputSchema: z.string(),
  },
  async ({ name }) => {
    if (!process.env['${KEY}']) {
      throw new UserFacingError('FAILED_PRECONDITION', 'Set ${KEY} in .env.');
    }
    const { text } = await ai.generate({
      model: googleAI.model(${quoted(model)}),
      prompt: \`Greet \${name} in one short sentence.\`,
    });
    return text;
  },
);

export const genkitRoutes = express.Router();

genkitRoutes.post(${quoted(route)}, express.json(), async (request, response) => {
  try {
    response.json({ result: await greetingFlow(request.body?.data) });
  } catch (error) {
    console.error(error);
    response.status(getHttpStatus(error)).json(getCallableJSON(error));
  }
});
`;
}

export const genkit: RecipeDefinition = {
  name: 'genkit',
  package: 'genkit',
  summary: 'AI flows behind a server route',
  versions: '^1.20.0',
  requires: ['ssr'],
  lockstep: ['@genkit-ai/google-genai'],
  companions: () => ({ dotenv: '>=16.6.0' }),
  options: {
    apiKey: { type: 'string', secret: true, alias: KEY },
    model: { type: 'string', default: MODEL },
  },
  docs: () =>
    ['app-frameworks/angular', 'flows', 'integrations/google-genai'].map(
      (page) => `https://genkit.dev/docs/js/${page}/`,
    ),

  recipe: ({ workspace, packages, options: { apiKey, model = MODEL } }) => {
    const { sourceRoot, options } = workspace.project;
    const server =
      (typeof options.ssr === 'object' && options.ssr.entry) || posix.join(sourceRoot, 'server.ts');
    const path = `./${posix.join(posix.dirname(server), 'genkit', 'flows.ts')}`;
    const route = `${basePath(workspace)}api/greeting`;
    const keyAction = {
      id: 'genkit-api-key',
      when: `Before you call ${route}`,
      what: `Create a key in Google AI Studio, and set ${KEY} to it in .env and on your host.`,
      errorIfSkipped: `The route answers "Set ${KEY} in .env."`,
      verification: `A POST of {"data":{"name":"Ada"}} to ${route} returns a greeting.`,
    };
    return {
      steps: [
        ...install(packages),
        file(path, flows(model, route)),
        {
          kind: 'statement',
          file: server,
          after: 'express',
          // The route goes after the app's own middleware, such as its sign-in check.
          before: ['static', 'handle', 'render'],
          code: '{name}.use(genkitRoutes);',
          imports: { [path]: ['genkitRoutes'] },
        },
        // These packages read files and load modules by path, so they cannot be bundled.
        ...SERVER_PACKAGES.map((name) => buildListItem(workspace, ['externalDependencies'], name)),
        { kind: 'secret', name: KEY, value: apiKey as string | undefined },
      ],
      notes: [
        'Genkit stays outside the server bundle, so deploy the server with its node_modules.',
      ],
      manualActions: [
        ...(apiKey || variablesIn(fileText(workspace, ENV_FILE))[KEY] ? [] : [keyAction]),
        {
          id: 'genkit-protect-route',
          when: 'Before you deploy',
          what: `Put ${route} behind your sign-in or a rate limit, in ${path.slice(2)}.`,
          errorIfSkipped: 'None is shown: anyone can spend your model quota.',
          verification: 'A request without credentials is refused.',
        },
      ],
      proof: {
        example: genkitExample(route),
        withheld: [KEY],
        requests: [
          {
            path: route,
            post: { data: { name: 1 } },
            text: 'Schema validation failed',
            says: 'the flow checks its input',
          },
          {
            path: route,
            post: { data: { name: 'Ada' } },
            text: KEY,
            says: `without a key, the flow runs and names ${KEY}`,
          },
        ],
      },
    };
  },
};
