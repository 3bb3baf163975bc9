import type { RecipeDefinition } from '../definition.js';
import { cacheOffline, packageAssets } from '../service-worker.js';
import { appUses, install } from '../steps.js';
import { angularGuides } from './docs-urls.js';
import { pwaExample } from './examples.js';

const INSTALLER = '@angular/pwa';

export const pwa: RecipeDefinition = {
  name: 'pwa',
  package: INSTALLER,
  aliases: ['@angular/service-worker'],
  summary: 'Installable app that works offline',
  followsAngular: true,
  companions: () => ({ '@angular/service-worker': '*' }),
  runsOwnSchematic: true,
  isSetUp: appUses(['provideServiceWorker', 'ServiceWorkerModule.register']),
  docs: (version) =>
    angularGuides(version, [
      'ecosystem/service-workers/getting-started',
      'ecosystem/service-workers/config',
    ]),
  upkeep: ({ workspace }) => cacheOffline(workspace, packageAssets(workspace)),

  recipe: ({ packages, options }) => ({
    steps: [
      ...install(packages, [INSTALLER]),
      { kind: 'schematic', collection: INSTALLER, options },
      { kind: 'uninstall', packages: [INSTALLER] },
    ],
    manualActions: [
      {
        id: 'pwa-web-manifest',
        when: 'Before you deploy',
        what: "Put your app's name and icons into manifest.webmanifest, and serve the app over HTTPS.",
        errorIfSkipped: "It installs under Angular's logo, or not at all.",
        verification: "The browser's install prompt shows your name and icon.",
      },
    ],
    proof: {
      example: pwaExample,
      needsServiceWorker: true,
      run: `await until(() => navigator.serviceWorker.controller);
        const script = document.querySelector('script[src*=main]').src;
        // The app may have another service worker, with caches of its own.
        const holdsScript = (cacheName) => cacheName.startsWith('ngsw:') && caches.match(script, { cacheName, ignoreVary: true });
        await until(async () => (await Promise.all((await caches.keys()).map(holdsScript))).some(Boolean));
        const manifest = await (await fetch(document.querySelector('link[rel=manifest]').href)).json();
        const icon = await fetch(new URL(manifest.icons[0].src, document.querySelector('link[rel=manifest]').href));
        return 'cached' + (icon.ok && !icon.headers.get('content-type')?.includes('html') ? ' installable' : '');`,
      expect: [
        {
          selector: 'output',
          text: 'cached',
          says: 'the service worker controls the page and caches its code',
        },
        {
          selector: 'output',
          text: 'installable',
          says: 'the web manifest and its icon are served',
        },
      ],
    },
  }),
};
