import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, httpClient, install, provider } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';
import { apolloExample } from './examples.js';

const SETTINGS = new ClientSettings({ endpoint: 'https://YOUR_API_HOST/graphql' });

export const apollo: RecipeDefinition = {
  name: 'apollo',
  package: 'apollo-angular',
  summary: 'GraphQL client',
  versions: '>=8.0.0',
  options: SETTINGS.options,
  isSetUp: appUses(/\bprovideApollo\(|\bAPOLLO_OPTIONS\b/),
  docs: (version) =>
    repositoryFiles('the-guild-org/apollo-angular', `apollo-angular@${version}`, [
      'website/src/pages/docs/get-started.mdx',
      'website/src/pages/docs/data/queries.mdx',
    ]),

  recipe: ({ workspace, packages, options }) => {
    const path = appFile(workspace, 'apollo.config.ts');
    return {
      steps: [
        ...install(packages),
        ...httpClient(workspace),
        file(
          path,
          `
import { inject } from '@angular/core';
import { InMemoryCache } from '@apollo/client/core';
import { HttpLink } from 'apollo-angular/http';

const endpoint = ${SETTINGS.literals(options).endpoint};

export function apolloOptions() {
  return {
    link: inject(HttpLink).create({ uri: endpoint }),
    cache: new InMemoryCache(),
  };
}
`,
        ),
        provider('provideApollo(apolloOptions)', {
          'apollo-angular': ['provideApollo'],
          [path]: ['apolloOptions'],
        }),
      ],
      manualActions: SETTINGS.actions(options, path, {
        when: 'Before the first query',
        what: 'It is the address of your GraphQL API.',
        errorIfSkipped: 'Every query fails with "Http failure response".',
        verification: 'The query { __typename } returns data.',
      }),
      proof: {
        example: apolloExample,
        uses: { 'apollo-angular': ['Apollo', 'gql'], rxjs: ['firstValueFrom'] },
        run: `const query = gql('query IntegrationProof { greeting }');
          return (await firstValueFrom(inject(Apollo).query({ query }))).data.greeting;`,
        standIns: [{ when: 'IntegrationProof', json: { data: { greeting: 'answered' } } }],
        expect: [
          {
            selector: 'output',
            text: 'answered',
            says: 'a query gets data from a stand-in server',
          },
        ],
      },
    };
  },
};
