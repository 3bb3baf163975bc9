/**
 * The first release wrote manual actions without ids. This maps each id to a phrase of the text that
 * it wrote, so that a reworded action is not added twice. The phrases are stored data: never edit them.
 */
export const LEGACY_ACTION_PHRASES: ReadonlyMap<string, string> = new Map([
  ['apollo-endpoint', 'It is the address of your GraphQL API'],
  ['auth0-settings', 'Create a Single Page Application in the Auth0 dashboard'],
  ['auth0-allowed-urls', 'Allowed Callback URLs, Allowed Logout URLs'],
  ['firebase-settings', 'Register a web app in the Firebase console'],
  ['firebase-enable-services', 'enable a sign-in method, create a Firestore database'],
  ['genkit-api-key', 'Create a key in Google AI Studio'],
  ['genkit-protect-route', 'behind your sign-in or a rate limit'],
  ['oidc-settings', 'once you register a public client'],
  ['oidc-allowed-urls', 'as redirect URI, post-logout URI'],
  ['primeng-license-key', 'needs a licence key'],
  ['pwa-web-manifest', 'name and icons into manifest.webmanifest'],
  ['sentry-dsn', 'Create an Angular project in Sentry'],
  ['ssr-allowed-hosts', 'host names to security.allowedHosts'],
  ['supabase-settings', 'Connect dialog in the Supabase dashboard'],
  ['supabase-row-level-security', 'Enable row level security on each table'],
  ['tailwind-move-theme', 'by itself. Move its theme into'],
  ['tailwind-copy-postcss-plugins', 'Angular reads PostCSS settings from JSON only'],
]);
