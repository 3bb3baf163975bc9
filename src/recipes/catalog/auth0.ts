import { APP_URL } from '../base-href.js';
import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, install, provider } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';
import { auth0Example } from './examples.js';

const SETTINGS = new ClientSettings({
  domain: 'YOUR_AUTH0_DOMAIN',
  clientId: 'YOUR_AUTH0_CLIENT_ID',
});

export const auth0: RecipeDefinition = {
  name: 'auth0',
  package: '@auth0/auth0-angular',
  summary: 'Sign-in with Auth0',
  group: 'auth',
  versions: '^2.2.0',
  options: SETTINGS.options,
  isSetUp: appUses(['provideAuth0', 'AuthModule'], '@auth0/auth0-angular'),
  docs: (version) =>
    repositoryFiles('auth0/auth0-angular', `v${version}`, ['README.md', 'EXAMPLES.md']),

  recipe: (context) => {
    const { workspace, packages } = context;
    const path = appFile(workspace, 'auth0.config.ts');
    const settings = SETTINGS.resolve(context, path, ['auth0']);
    const { domain, clientId } = settings.code;
    return {
      steps: [
        ...install(packages),
        file(
          path,
          `
import type { Provider } from '@angular/core';
import { type AuthConfig, AuthService } from '@auth0/auth0-angular';
import { EMPTY, of } from 'rxjs';
${settings.imports}
${APP_URL}
const redirectUri = appUrl;

// These settings are public.
export const auth0Config: AuthConfig = {
  domain: ${domain},
  clientId: ${clientId},
  authorizationParams: {
    redirect_uri: redirectUri,
  },
  // On any other page, ?code= and ?state= are the app's own.
  skipRedirectCallback: !redirectUri || new URL(redirectUri).pathname !== location.pathname,
};

const signedOut: Partial<AuthService> = {
  isLoading$: of(true),
  isAuthenticated$: of(false),
  user$: of(null),
  error$: EMPTY,
  loginWithRedirect: () => EMPTY,
};

// AuthService needs a browser. A server renders the app as for a visitor who is signed out.
export const auth0OnServer: Provider[] =
  typeof window === 'undefined' ? [{ provide: AuthService, useValue: signedOut }] : [];
`,
        ),
        provider('provideAuth0(auth0Config)', {
          '@auth0/auth0-angular': ['provideAuth0'],
          [path]: ['auth0Config'],
        }),
        provider('auth0OnServer', { [path]: ['auth0OnServer'] }),
      ],
      manualActions: [
        ...settings.actions({
          id: 'auth0-settings',
          when: 'Before the first sign-in',
          what: 'Create a Single Page Application in the Auth0 dashboard; the values are in its Settings.',
          errorIfSkipped: 'Sign-in leads to a host that does not exist.',
          verification: "loginWithRedirect() opens your tenant's sign-in page.",
        }),
        {
          id: 'auth0-allowed-urls',
          when: 'Before the first sign-in, and for each new host',
          what: "In the Auth0 dashboard, add the app's URL, with its base href, to Allowed Callback URLs, Allowed Logout URLs and Allowed Web Origins.",
          errorIfSkipped: 'Callback URL mismatch.',
          verification: 'After signing in, you are back in the app.',
        },
      ],
      proof: {
        example: auth0Example,
        uses: { '@auth0/auth0-angular': ['AuthService'] },
        run: `const auth = inject(AuthService);
          const url = await new Promise((openUrl, error) => auth.loginWithRedirect({ openUrl }).subscribe({ error }));
          const query = new URL(url).searchParams;
          return query.get('client_id') && query.get('redirect_uri') && query.get('code_challenge_method');`,
        expect: [
          {
            selector: 'output',
            text: 'S256',
            says: 'AuthService makes a sign-in request with PKCE',
          },
        ],
      },
    };
  },
};
