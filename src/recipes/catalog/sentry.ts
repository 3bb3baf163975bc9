import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, install, provider } from '../steps.js';
import { sentryExample } from './examples.js';

const SETTINGS = new ClientSettings({ dsn: 'YOUR_SENTRY_DSN' });

export const sentry: RecipeDefinition = {
  name: 'sentry',
  package: '@sentry/angular',
  summary: 'Error reporting',
  versions: '>=9.0.0',
  options: SETTINGS.options,
  isSetUp: appUses(/\bcreateErrorHandler\(/),
  docs: () =>
    ['', 'features/error-handler/'].map(
      (page) => `https://docs.sentry.io/platforms/javascript/guides/angular/${page}`,
    ),

  recipe: ({ workspace, packages, options }) => {
    const path = appFile(workspace, 'sentry.config.ts');
    return {
      steps: [
        ...install(packages),
        file(
          path,
          `
import { ErrorHandler, Provider } from '@angular/core';
import { createErrorHandler, init } from '@sentry/angular';

// A DSN is public. Until this is a real one, nothing is sent.
const dsn = ${SETTINGS.literals(options).dsn};
const inBrowser = typeof window !== 'undefined';

// On import, so that errors while the app starts are reported too.
if (inBrowser) {
  init({ dsn: dsn.startsWith('http') ? dsn : undefined });
}

export const sentryProviders: Provider[] = inBrowser
  ? [{ provide: ErrorHandler, useValue: createErrorHandler() }]
  : [];
`,
        ),
        provider('sentryProviders', { [path]: ['sentryProviders'] }),
      ],
      manualActions: SETTINGS.actions(options, path, {
        when: 'Before you rely on error reports',
        what: 'Create an Angular project in Sentry; its Client Keys page shows it.',
        errorIfSkipped: 'None is shown: no error reaches Sentry.',
        verification: 'An error that you throw in the app appears under Issues.',
      }),
      proof: {
        example: sentryExample,
        uses: { '@angular/core': ['ErrorHandler'], '@sentry/angular': ['getClient'] },
        run: `const [handler, log] = [inject(ErrorHandler), console.error];
          let event;
          getClient().on('beforeSendEvent', (sent) => (event = sent));
          console.error = () => {};
          try {
            handler.handleError(new Error('planted'));
          } finally {
            console.error = log;
          }
          return (await until(() => event)).exception.values[0].value;`,
        standIns: [{ when: '/envelope/', json: {} }],
        expect: [
          {
            selector: 'output',
            text: 'planted',
            says: 'an error in Angular becomes a Sentry event',
          },
        ],
      },
    };
  },
};
