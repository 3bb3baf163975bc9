import { APP_URL } from '../base-href.js';
import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { reachesItsHost, watchingUrls } from '../http.js';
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
  isSetUp: appUses(['provideAuth', 'AuthModule'], 'angular-auth-oidc-client'),
  docs: (version) =>
    repositoryFiles(
      'damienbod/angular-auth-oidc-client',
      version,
      ['intro', 'documentation/configuration', 'documentation/login-logout'].map(
        (page) => `docs/site/angular-auth-oidc-client/docs/${page}.md`,
      ),
    ),

  recipe: (context) => {
    const { workspace, packages, options } = context;
    const path = appFile(workspace, 'oidc.config.ts');
    const settings = SETTINGS.resolve(context, path, ['oidc']);
    const { authority, clientId } = settings.code;
    return {
      steps: [
        ...install(packages),
        ...httpClient(workspace),
        file(
          path,
          `
import { inject, provideAppInitializer } from '@angular/core';
import { OidcSecurityService, provideAuth } from 'angular-auth-oidc-client';
import { switchMap } from 'rxjs';
${settings.imports}
${APP_URL}

/** Restores the session, or completes a sign-in. Any other ?state= or ?code= is the app's own. */
function checkSignIn() {
  const oidc = inject(OidcSecurityService);
  const state = new URLSearchParams(location.search).get('state');
  return oidc
    .getState()
    .pipe(switchMap((sent) => oidc.checkAuth(sent && sent === state ? location.href : appUrl)));
}

export const oidcProviders = [
  provideAuth({
    // These settings are public. A browser app has no client secret.
    config: {
      authority: ${authority},
      clientId: ${clientId},
      redirectUrl: appUrl,
      postLogoutRedirectUri: appUrl,
      scope: 'openid profile offline_access',
      responseType: 'code',
      silentRenew: true,
      useRefreshToken: true,
    },
  }),
  appUrl ? provideAppInitializer(checkSignIn) : [],
];
`,
        ),
        provider('oidcProviders', { [path]: ['oidcProviders'] }),
      ],
      manualActions: [
        ...settings.actions({
          id: 'oidc-settings',
          when: 'Before the first sign-in',
          what: 'Your identity provider shows the values once you register a public client with the code flow and PKCE.',
          errorIfSkipped: 'authorize() cannot load .well-known/openid-configuration.',
          verification: "OidcSecurityService.authorize() opens the provider's sign-in page.",
        }),
        {
          id: 'oidc-allowed-urls',
          when: 'Before the first sign-in, and for each new host',
          what: "At your identity provider, allow the app's URL, with its base href, as redirect URI, post-logout URI and CORS origin.",
          errorIfSkipped: 'The provider answers invalid_redirect_uri.',
          verification: 'After signing in, you are back in the app and isAuthenticated is true.',
        },
      ],
      proof: {
        example: oidcExample,
        uses: { 'angular-auth-oidc-client': ['OidcSecurityService'] },
        run: `const service = inject(OidcSecurityService);
          ${watchingUrls('const url = new URL(await new Promise((urlHandler) => service.authorize(undefined, { urlHandler })));')}
          return [url.pathname, url.searchParams.get('code_challenge_method'), sentTo].join(' ');`,
        mocks: [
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
            says: 'it discovers a mock provider and makes a sign-in request with PKCE',
          },
          reachesItsHost('S256'),
        ],
      },
    };
  },
};
