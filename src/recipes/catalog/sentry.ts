import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, install, provider } from '../steps.js';
import { sentryExample } from './examples.js';

const SETTINGS = new ClientSettings({ dsn: 'YOUR_SENTRY_DSN' });
const PLANTED = 'planted by the proof';
const callsInit = appUses(['init', 'Sentry.init'], '@sentry/');

const HANDLER = `// The app's own ErrorHandler does the logging.
export const sentryHandler = createErrorHandler({ logErrors: false });
`;

const PROVIDERS = `
import { ErrorHandler, inject, provideEnvironmentInitializer } from '@angular/core';

type Methods = Record<string, ((...args: unknown[]) => void) | undefined>;

const MAX_WAITING = 100;
const waiting: unknown[] = [];
let report = (error: unknown): void => {
  if (waiting.length < MAX_WAITING) waiting.push(error);
};

/** Sentry loads beside the app and does not delay it. Errors wait until it is there. */
async function loadSentry(): Promise<void> {
  const onError = (event: ErrorEvent) => report(event.error ?? event.message);
  const onRejection = (event: PromiseRejectionEvent) => report(event.reason);
  window.addEventListener('error', onError);
  window.addEventListener('unhandledrejection', onRejection);
  try {
    const { sentryHandler } = await import('./sentry.config');
    report = (error) => sentryHandler.handleError(error);
    new Set(waiting.splice(0)).forEach(report);
  } catch {
    // The browser shows the failed request, and the app goes on without reports.
  } finally {
    window.removeEventListener('error', onError);
    window.removeEventListener('unhandledrejection', onRejection);
  }
}

/** The app keeps its ErrorHandler, however it is provided. Sentry sees each error first. */
function reportHandledErrors(): void {
  const handler = inject(ErrorHandler) as unknown as Methods;
  for (const name of ['handleError', 'onViewError']) {
    const handle = handler[name]?.bind(handler);
    if (!handle) continue;
    handler[name] = (error, ...details) => {
      report(error);
      handle(error, ...details);
    };
  }
}

const inBrowser = typeof window !== 'undefined';

// On import, so that errors while the app starts are reported too.
if (inBrowser) void loadSentry();

export const sentryProviders = inBrowser ? [provideEnvironmentInitializer(reportHandledErrors)] : [];
`;

export const sentry: RecipeDefinition = {
  name: 'sentry',
  package: '@sentry/angular',
  summary: 'Error reporting',
  versions: '>=9.0.0',
  options: SETTINGS.options,
  isSetUp: appUses(
    ['createErrorHandler', '.createErrorHandler', 'SentryErrorHandler', 'extends ErrorHandler'],
    '@sentry/',
  ),
  docs: () =>
    ['', 'features/error-handler/'].map(
      (page) => `https://docs.sentry.io/platforms/javascript/guides/angular/${page}`,
    ),

  recipe: (context) => {
    const { workspace, packages } = context;
    const path = appFile(workspace, 'sentry.config.ts');
    const providers = appFile(workspace, 'sentry.providers.ts');
    const settings = SETTINGS.resolve(context, path, ['sentry']);
    // A second call would replace the app's client, and its settings with it.
    const hasClient = callsInit(workspace);
    const config = hasClient
      ? `import { createErrorHandler } from '@sentry/angular';\n\n${HANDLER}`
      : `import { createErrorHandler, init } from '@sentry/angular';
${settings.imports}
// A DSN is public. Until this is a real one, nothing is sent.
const dsn = ${settings.code.dsn};

init({ dsn: dsn.startsWith('http') ? dsn : undefined });

${HANDLER}`;
    const actions = settings.actions({
      id: 'sentry-dsn',
      when: 'Before you rely on error reports',
      what: 'Create an Angular project in Sentry; its Client Keys page shows the DSN.',
      errorIfSkipped: 'None is shown: no error reaches Sentry.',
      verification: 'An error that you throw in the app appears under Issues.',
    });
    return {
      steps: [
        ...install(packages),
        file(path, config),
        file(providers, PROVIDERS),
        provider('sentryProviders', { [providers]: ['sentryProviders'] }),
      ],
      manualActions: hasClient ? [] : actions,
      proof: {
        example: sentryExample,
        uses: { '@angular/core': ['ErrorHandler'], '@sentry/angular': ['getClient'] },
        run: `const [handler, log] = [inject(ErrorHandler), console.error];
          const events = [];
          (await until(getClient)).on('beforeSendEvent', (event) => events.push(event));
          console.error = () => {};
          try {
            handler.handleError(new Error('${PLANTED}'));
          } catch {
            // The app's own handler may throw it again.
          } finally {
            console.error = log;
          }
          const messages = () => events.map((event) => event.exception?.values[0].value);
          return until(() => messages().find((message) => message === '${PLANTED}'));`,
        // The app's own handler may send it to a back end.
        mocks: ['/envelope/', PLANTED].map((when) => ({ when, json: {} })),
        expect: [
          { selector: 'output', text: PLANTED, says: 'an error in Angular becomes a Sentry event' },
        ],
      },
    };
  },
};
