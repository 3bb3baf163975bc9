import type { Workspace } from '../../workspace/workspace.js';
import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { PREFIXED_URL, reachesItsHost, separateHttp, watchingUrls } from '../http.js';
import type { RepairInput } from '../schema.js';
import { appFile, appUses, file, httpClient, install, provider } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';
import { apolloExample } from './examples.js';

const SETTINGS = new ClientSettings({ endpoint: 'https://YOUR_API_HOST/graphql' });

/** This is only a repair, because an app usually wants its interceptors to authorize queries too. */
function bypassInterceptors(workspace: Workspace): RepairInput {
  const path = appFile(workspace, 'apollo-http.ts');
  const http = separateHttp(workspace);
  const text = `
import { HttpClient, ${http.names} } from '@angular/common/http';
import { createEnvironmentInjector, EnvironmentInjector, inject } from '@angular/core';
import { HttpLink } from 'apollo-angular/http';

// Uses a separate HttpClient, because one of the app's interceptors would change the endpoint's URL.
export const apolloHttpLink = {
  provide: HttpLink,
  useFactory: () => {
    const providers = [${http.provider}];
    const injector = createEnvironmentInjector(providers, inject(EnvironmentInjector));
    return new HttpLink(injector.get(HttpClient));
  },
};
`;
  return {
    id: 'bypass-interceptors',
    when: `sent to [^]*${PREFIXED_URL}`,
    says: `${PREFIXED_URL}, so queries skip the app's interceptors. Add those that they need in ${path.slice(2)}.`,
    steps: [file(path, text), provider('apolloHttpLink', { [path]: ['apolloHttpLink'] })],
  };
}

export const apollo: RecipeDefinition = {
  name: 'apollo',
  package: 'apollo-angular',
  summary: 'GraphQL client',
  versions: '>=8.0.0',
  options: SETTINGS.options,
  isSetUp: appUses(['provideApollo', 'APOLLO_OPTIONS']),
  docs: (version) =>
    repositoryFiles('the-guild-org/apollo-angular', `apollo-angular@${version}`, [
      'website/src/pages/docs/get-started.mdx',
      'website/src/pages/docs/data/queries.mdx',
    ]),

  recipe: (context) => {
    const { workspace, packages } = context;
    const path = appFile(workspace, 'apollo.config.ts');
    const settings = SETTINGS.resolve(context, path, ['apollo', 'graphql']);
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
${settings.imports}
const endpoint = ${settings.code.endpoint};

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
      repairs: [bypassInterceptors(workspace)],
      manualActions: settings.actions({
        id: 'apollo-endpoint',
        when: 'Before the first query',
        what: 'It is the URL of your GraphQL API.',
        errorIfSkipped: 'Every query fails with "Http failure response".',
        verification: 'The query { __typename } returns data.',
      }),
      proof: {
        example: apolloExample,
        uses: { 'apollo-angular': ['Apollo', 'gql'], rxjs: ['firstValueFrom'] },
        run: `const query = gql('query IntegrationProof { greeting }');
          ${watchingUrls('const { data } = await firstValueFrom(inject(Apollo).query({ query }));')}
          return data.greeting + ' ' + sentTo;`,
        mocks: [{ when: 'IntegrationProof', json: { data: { greeting: 'answered' } } }],
        expect: [
          {
            selector: 'output',
            text: 'answered',
            says: 'a query gets data from a mock server',
          },
          reachesItsHost('answered'),
        ],
      },
    };
  },
};
