import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, httpClient, install, provider } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';
import { oidcExample } from './examples.js';

const SETTINGS = new ClientSettings({
  authority: 'https://YOUR_OIDC_AUTHORITY',
  clientId: 'YOUR_OIDC_CLIENT_ID',
});

export const oidc: RecipeDefinition = {
  name: 'oidc',
  package: 'angular-auth-oidc-client',
  summary: 'Sign-in with any OpenID Connect provider',
  group: 'auth',
  versions: '>=19.0.0',
  // The alias is the name that its own schematic uses.
  options: {
    ...SETTINGS.options,
    authority: { ...SETTINGS.options.authority, alias: 'authorityUrlOrTenantId' },
  },
  isSetUp: appUses(/\b(?:provideAuth|AuthModule)\b[^;]*angular-auth-oidc-client/),
  docs: (version) =>
    repositoryFiles(
      'damienbod/angular-auth-oidc-client',
      version,
      ['intro', 'documentation/configuration', 'documentation/login-logout'].map(
        (page) => `docs/site/angular-auth-oidc-client/docs/${page}.md`,
      ),
    ),

  recipe: ({ workspace, packages, options }) => {
    const path = appFile(workspace, 'oidc.config.ts');
    const { authority, clientId } = SETTINGS.literals(options);
    return {
      steps: [
        ...install(packages),
        ...httpClient(workspace),
        file(
          path,
          `
import { provideAuth, withAppInitializerAuthCheck } from 'angular-auth-oidc-client';

// A server has no location, and no sign-in to check.
const origin = globalThis.location?.origin;

export const oidcProviders = provideAuth(
  {
    // These settings are public. A browser app has no client secret.
    config: {
      authority: ${authority},
      clientId: ${clientId},
      redirectUrl: origin,
      postLogoutRedirectUri: origin,
      scope: 'openid profile offline_access',
      responseType: 'code',
      silentRenew: true,
      useRefreshToken: true,
    },
  },
  ...(origin ? [withAppInitializerAuthCheck()] : []),
);
`,
        ),
        provider('oidcProviders', { [path]: ['oidcProviders'] }),
      ],
      manualActions: [
        ...SETTINGS.actions(options, path, {
          when: 'Before the first sign-in',
          what: 'Your identity provider shows them once you register a public client with the code flow and PKCE.',
          errorIfSkipped: 'authorize() cannot load .well-known/openid-configuration.',
          verification: "OidcSecurityService.authorize() opens the provider's sign-in page.",
        }),
        {
          when: 'Before the first sign-in, and for each new host',
          what: "At your identity provider, allow the app's address as redirect URI, post-logout URI and CORS origin.",
          errorIfSkipped: 'The provider answers invalid_redirect_uri.',
          verification: 'After signing in, you are back in the app and isAuthenticated is true.',
        },
      ],
      proof: {
        example: oidcExample,
        uses: { 'angular-auth-oidc-client': ['OidcSecurityService'] },
        run: `const service = inject(OidcSecurityService);
          const url = new URL(await new Promise((urlHandler) => service.authorize(undefined, { urlHandler })));
          return url.pathname + ' ' + url.searchParams.get('code_challenge_method');`,
        standIns: [
          {
            when: '/.well-known/openid-configuration',
            json: {
              issuer: (options.authority ?? SETTINGS.options.authority.default) as string,
              authorization_endpoint: 'https://provider.invalid/sign-in',
            },
          },
        ],
        expect: [
          {
            selector: 'output',
            text: '/sign-in S256',
            says: 'it discovers a stand-in provider and makes a sign-in request with PKCE',
          },
        ],
      },
    };
  },
};
