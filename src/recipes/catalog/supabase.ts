import { IntegrateError } from '../../system/errors.js';
import { ClientSettings } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appFile, file, install } from '../steps.js';
import { supabaseExample } from './examples.js';

const SETTINGS = new ClientSettings({
  url: 'https://YOUR_PROJECT_REF.supabase.co',
  key: 'YOUR_SUPABASE_PUBLISHABLE_KEY',
});

function refuseSecretKey(key: unknown = ''): void {
  const claims = Buffer.from(String(key).split('.')[1] ?? '', 'base64url').toString();
  if (!String(key).startsWith('sb_secret_') && !claims.includes('service_role')) return;
  throw new IntegrateError(
    'secret-leak',
    'supabase.key is a secret key. In a browser it would give everyone all of your data.',
    'Give the publishable or anon key instead.',
  );
}

export const supabase: RecipeDefinition = {
  name: 'supabase',
  package: '@supabase/supabase-js',
  summary: 'Supabase database, Auth and storage',
  group: 'auth',
  versions: '^2.50.0',
  options: { ...SETTINGS.options, key: { ...SETTINGS.options.key, alias: 'anonKey' } },
  docs: () => ['https://supabase.com/docs/guides/getting-started/tutorials/with-angular'],

  recipe: (context) => {
    const { workspace, packages, options } = context;
    refuseSecretKey(options.key);
    const path = appFile(workspace, 'supabase.ts');
    const settings = SETTINGS.resolve(context, path, [
      'supabase',
      'supabaseAnon',
      'supabasePublishable',
    ]);
    const { url, key } = settings.code;
    return {
      steps: [
        ...install(packages),
        file(
          path,
          `
import { isPlatformBrowser } from '@angular/common';
import { inject, InjectionToken, NgZone, PLATFORM_ID } from '@angular/core';
import { createClient } from '@supabase/supabase-js';
${settings.imports}
// These settings are public. Protect your data with row level security.
const url = ${url};
const key = ${key};

export const SUPABASE = new InjectionToken('Supabase client', {
  factory: () => {
    // The timer that renews a session would keep rendering on a server from ever ending.
    const inBrowser = isPlatformBrowser(inject(PLATFORM_ID));
    const auth = { autoRefreshToken: inBrowser, persistSession: inBrowser };
    return inject(NgZone).runOutsideAngular(() => createClient(url, key, { auth }));
  },
});
`,
        ),
      ],
      notes: [`To use it, inject SUPABASE from ${path.slice(2)}.`],
      manualActions: [
        ...settings.actions({
          id: 'supabase-settings',
          when: 'Before the first request',
          what: "Your project's Connect dialog in the Supabase dashboard shows the values. Never use a secret key.",
          errorIfSkipped: 'Every request returns "Failed to fetch".',
          verification: 'A select from one of your tables returns no error.',
        }),
        {
          id: 'supabase-row-level-security',
          when: 'Before you deploy',
          what: 'Enable row level security on each table, with policies for what users may do.',
          errorIfSkipped: 'None is shown: anyone can read and change the table.',
          verification: "The dashboard's Security Advisor names no table.",
        },
      ],
      proof: {
        example: supabaseExample(path),
        uses: { [path]: ['SUPABASE'] },
        run: `const { data, error } = await inject(SUPABASE).from('proof').select();
          return error?.message ?? data[0].text;`,
        mocks: [{ when: '/rest/v1/proof', json: [{ text: 'selected' }] }],
        expect: [
          {
            selector: 'output',
            text: 'selected',
            says: 'a select gets rows from a mock server',
          },
        ],
      },
    };
  },
};
