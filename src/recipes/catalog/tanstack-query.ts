import semver from 'semver';
import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, install, provider } from '../steps.js';

const PACKAGE = '@tanstack/angular-query-experimental';

const FILE = 'query-client.ts';
const CLIENT = `
import { InjectionToken } from '@angular/core';
import { QueryClient } from '${PACKAGE}';

// A factory, so that a server which renders the app shares no cache between visitors.
export const QUERY_CLIENT = new InjectionToken('Query client', {
  factory: () => new QueryClient(),
});
`;

export const tanstackQuery: RecipeDefinition = {
  name: 'tanstack-query',
  package: PACKAGE,
  summary: 'Fetching and caching of server state',
  versions: '^5.80.0',
  isSetUp: appUses(['provideTanStackQuery', 'provideAngularQuery', 'provideQueryClient']),
  docs: (version) =>
    ['installation', 'quick-start'].map(
      (page) =>
        `https://tanstack.com/query/v${semver.major(version)}/docs/framework/angular/${page}`,
    ),

  recipe: ({ workspace, packages }) => ({
    steps: [
      ...install(packages),
      file(appFile(workspace, FILE), CLIENT),
      provider('provideTanStackQuery(QUERY_CLIENT)', {
        [PACKAGE]: ['provideTanStackQuery'],
        [appFile(workspace, FILE)]: ['QUERY_CLIENT'],
      }),
    ],
    proof: {
      uses: { [PACKAGE]: ['injectQuery'] },
      members:
        "query = injectQuery(() => ({ queryKey: ['proof'], queryFn: async () => 'fetched' }));",
      template: '<p>{{ query.data() }}</p>',
      expect: [{ selector: 'p', text: 'fetched', says: "a query's data reaches the view" }],
    },
  }),
};
