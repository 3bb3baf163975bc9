// What recipes write for an app that has providers, pages and settings of its own.
import { setImmediate as nextTurn } from 'node:timers/promises';
import * as rxjs from 'rxjs';
import { describe, expect, test } from 'vitest';
import { CATALOG } from '../../src/recipes/catalog/index.js';
import { upkeepSteps } from '../../src/recipes/upkeep.js';
import { checkRequests } from '../../src/verify/outside-checks.js';
import { dependencyVersion, readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace, read, serve } from '../support/files.js';
import { applyEdits, fileOf, recipeIn, recipeOf, runFile } from '../support/recipes.js';

const built = (options) => ({ 'angular.json': { projects: { shop: application(options) } } });
const page = (url, base) => ({
  location: new URL(url),
  document: { baseURI: new URL(base, url).href },
});

describe('sentry', () => {
  async function started(
    handler,
    load = (reported) => ({ sentryHandler: { handleError: (error) => reported.push(error) } }),
  ) {
    const [reported, window] = [[], new EventTarget()];
    const modules = {
      '@angular/core': { inject: () => handler, provideEnvironmentInitializer: (run) => run },
      get './sentry.config'() {
        return load(reported);
      },
    };
    const text = fileOf(await recipeOf('sentry'), 'sentry.providers.ts');
    // The caller acts before Sentry has loaded.
    const start = () => runFile(text, modules, { window }).sentryProviders.forEach((run) => run());
    return { start, reported, window };
  }

  class Banner {
    shown = [];
    handleError(error) {
      this.shown.push(error);
    }
    onViewError(error, details) {
      this.shown.push(`${error} in ${details}`);
    }
  }

  test("leaves the app's handler running, and reports what happened before it loaded", async () => {
    const handler = new Banner();
    const { start, reported, window } = await started(handler);
    start();
    window.dispatchEvent(Object.assign(new Event('error'), { error: 'uncaught' }));
    window.dispatchEvent(Object.assign(new Event('unhandledrejection'), { reason: 'rejected' }));
    handler.handleError('early');
    expect([reported, handler.shown]).toEqual([[], ['early']]);
    await nextTurn();
    handler.onViewError('late', 'a view');
    expect(reported).toEqual(['uncaught', 'rejected', 'early', 'late']);
    expect(handler.shown).toEqual(['early', 'late in a view']);
  });

  test('the app goes on where Sentry cannot be loaded', async () => {
    const handler = new Banner();
    const { start } = await started(handler, () => {
      throw new Error('blocked');
    });
    start();
    await nextTurn();
    handler.handleError('later');
    expect(handler.shown).toEqual(['later']);
  });

  test('a client that the app starts itself is not replaced', async () => {
    const main = "import * as Sentry from '@sentry/angular';\nSentry.init({ dsn: 'own' });\n";
    const recipe = await recipeOf('sentry', {}, { 'src/main.ts': main });
    expect(fileOf(recipe, 'sentry.config.ts')).not.toContain('init');
    expect(recipe.manualActions).toEqual([]);
  });
});

describe('sign-in', () => {
  test.each([
    ['/shops?state=CA', '', 'https://a.example/portal/'],
    ['/?state=CA&code=SALE', 'sent', 'https://a.example/portal/'],
    ['/?code=SALE&state=', '', 'https://a.example/portal/'],
    ['/?code=1&state=sent', 'sent', 'https://a.example/portal/?code=1&state=sent'],
  ])('oidc reacts to %s only if it sent that state', async (path, sent, checked) => {
    const service = { getState: () => rxjs.of(sent), checkAuth: (url) => rxjs.of(url) };
    const modules = {
      '@angular/core': { inject: () => service, provideAppInitializer: (run) => run },
      'angular-auth-oidc-client': { provideAuth: ({ config }) => config },
      rxjs,
    };
    const text = fileOf(await recipeOf('oidc'), 'oidc.config.ts');
    const [config, check] = runFile(
      text,
      modules,
      page(`https://a.example/portal${path}`, '/portal/'),
    ).oidcProviders;
    expect(await rxjs.firstValueFrom(check())).toBe(checked);
    expect([config.redirectUrl, config.postLogoutRedirectUri]).toEqual(
      Array(2).fill('https://a.example/portal/'),
    );
  });

  test.each([
    ['/portal/?code=1&state=2', '/portal/', 'https://a.example/portal/', false],
    ['/portal/shops?code=SALE&state=CA', '/portal/', 'https://a.example/portal/', true],
    ['/?code=1&state=2', '/', 'https://a.example', false],
    // Without a base element, the base is the page's own URL.
    ['/app/?code=1&state=2#/home', '', 'https://a.example/app/', false],
  ])(
    'auth0 at %s returns to the base href, and answers only there',
    async (path, base, uri, skips) => {
      const text = fileOf(await recipeOf('auth0'), 'auth0.config.ts');
      const modules = { '@auth0/auth0-angular': {}, rxjs };
      expect(
        runFile(text, modules, page(`https://a.example${path}`, base)).auth0Config,
      ).toMatchObject({
        authorizationParams: { redirect_uri: uri },
        skipRedirectCallback: skips,
      });
    },
  );
});

test.each([
  [built({ baseHref: '/portal/' }), '/portal/api/greeting'],
  [{ 'src/index.html': '<!-- <base href="/old/"> --><BASE href="/shop/">' }, '/shop/api/greeting'],
  [built({ baseHref: './' }), '/api/greeting'],
])("a server's route lies below the base href", async (files, path) => {
  const recipe = await recipeOf('genkit', {}, files);
  expect(fileOf(recipe, 'flows.ts')).toContain(`post('${path}'`);
  expect(recipe.proof.requests[0].path).toBe(path);
});

describe("the app's HttpClient and ErrorHandler", () => {
  const providersOn = async (angular, files) => {
    const workspace = await readWorkspace(bareWorkspace(files, { '@angular/core': angular }));
    return CATALOG.flatMap(({ name }) => recipeIn(workspace, name).steps)
      .filter(({ kind, code }) => kind === 'provider' && /Http|ErrorHandler/.test(code))
      .map(({ code }) => code);
  };

  test('no recipe provides them again', async () => {
    expect(await providersOn('21.2.0')).toEqual([]);
    expect(await providersOn('20.3.0', { 'src/http.ts': 'provideHttpClient();' })).toEqual([]);
  });

  test('an app that has no HttpClient gets the default back end, and fetch only for a server', async () => {
    expect(new Set(await providersOn('20.3.0'))).toEqual(new Set(['provideHttpClient()']));
    expect(new Set(await providersOn('20.3.0', built({ ssr: true })))).toEqual(
      new Set(['provideHttpClient(withFetch())']),
    );
  });
});

test.each([
  'sentry',
  'chartjs',
  'markdown',
  'echarts',
  'ag-grid',
  'prismjs',
  'html2canvas',
  'supabase',
])('the root providers do not import %s', async (name) => {
  const recipe = await recipeOf(name);
  const eager = recipe.steps
    .filter(({ kind }) => kind === 'provider')
    .flatMap(({ imports }) => Object.keys(imports))
    .flatMap((module) =>
      module.startsWith('.') ? (fileOf(recipe, module).match(/(?<=from ')[^']+/g) ?? []) : module,
    );
  // ngx-echarts is only the directive.
  expect(eager.filter((module) => !['@angular/core', 'ngx-echarts'].includes(module))).toEqual([]);
});

test("the languages are those of the app's files, unless they are set", async () => {
  const files = { 'public/i18n/de-DE.json': { hi: 'Tag' }, 'public/i18n/en-US.json': { hi: 'Yo' } };
  const languagesWith = async (options) =>
    /availableLangs: (.*),/.exec(
      fileOf(await recipeOf('transloco', options, files), 'transloco.config.ts'),
    )[1];
  expect(await languagesWith({})).toBe("['en-US', 'de-DE']");
  expect(await languagesWith({ langs: 'fr' })).toBe("['fr']");
});

test('a translation that equals its key proves nothing, so another is read or added', async () => {
  const withFile = (entries) => recipeOf('transloco', {}, { 'public/i18n/en.json': entries });
  expect((await withFile({ Home: 'Home', bye: 'See you' })).proof.expect[0].text).toBe('See you');
  const { steps, proof } = await withFile({ Home: 'Home' });
  expect(steps).toContainEqual(
    expect.objectContaining({ path: ['hello'], value: proof.expect[0].text }),
  );
});

test('a prerendered page does not prove a server', async () => {
  const site = await serve((_, response) => response.end('<app-root ng-server-context="ssg">'));
  const probe = { library: 'ssr', proof: (await recipeOf('ssr')).proof };
  expect((await checkRequests(probe, site.url, true)).failed).toEqual([]);
  expect((await checkRequests(probe, site.url, false)).failed).toEqual([
    expect.stringContaining('no server'),
  ]);
});

describe('the service worker', () => {
  const IMAGES = { name: 'assets', resources: { files: ['/**/*.(svg|png)'] } };
  const fromPackage = (name) => ({
    glob: '**/*',
    input: `node_modules/acme/${name}`,
    output: `/assets/${name}/`,
  });

  async function groupsAfterUpkeep(config, serviceWorker = 'ngsw-config.json') {
    const assets = [{ glob: '**/*', input: 'public' }, fromPackage('icons'), fromPackage('editor')];
    const root = bareWorkspace(
      {
        ...built({ serviceWorker, assets }),
        'ngsw-config.json': config,
        'public/i18n/en.json': {},
        'node_modules/acme/icons/heart.svg': '',
        'node_modules/acme/editor/modes/sql.js': '',
      },
      {
        '@angular/service-worker': '21.2.0',
        '@jsverse/transloco': '8.0.0',
        '@ngx-translate/core': '17.0.0',
      },
    );
    for (let round = 0; round < 2; round++) {
      const workspace = await readWorkspace(root);
      const versionOf = (name) => dependencyVersion(workspace, name);
      await applyEdits(upkeepSteps(CATALOG, { workspace, versionOf }), workspace);
    }
    return JSON.parse(read(root, 'ngsw-config.json')).assetGroups.slice(1);
  }

  test('caches translations and the assets of packages, once', async () => {
    expect(await groupsAfterUpkeep({ assetGroups: [IMAGES] })).toMatchObject([
      { installMode: 'prefetch', resources: { files: ['/i18n/**/*.json'] } },
      { installMode: 'lazy', resources: { files: ['/assets/editor/**'] } },
    ]);
  });

  test('is left alone where the team has decided on those files, or turned it off', async () => {
    const own = { name: 'own', resources: { files: ['/assets/**', '!/assets/editor/**'] } };
    const dataGroups = [{ urls: ['/i18n/*.json'] }];
    expect(await groupsAfterUpkeep({ assetGroups: [own], dataGroups })).toEqual([]);
    expect(await groupsAfterUpkeep({ assetGroups: [IMAGES] }, false)).toEqual([]);
  });
});

describe('environment files', () => {
  const [BASE, PRODUCTION] = ['', '.prod'].map((kind) => `src/environments/environment${kind}.ts`);
  const withEnvironments = (base, production) => {
    const shop = application();
    shop.architect.build.configurations.production.fileReplacements = [
      { replace: BASE, with: PRODUCTION },
    ];
    return {
      'angular.json': { projects: { shop } },
      [BASE]: `export const environment = ${base};`,
      [PRODUCTION]: `export const environment: Environment = ${production};`,
    };
  };

  test('give the settings that every build has, and leave the rest to the user', async () => {
    const files = withEnvironments(
      "{ domain: 'shop', auth0: { domain: 'dev', clientId: 'dev' } } as const",
      "{ domain: 'shop', auth0: { domain: 'prod' } }",
    );
    const recipe = await recipeOf('auth0', {}, files);
    const modules = {
      '@auth0/auth0-angular': {},
      '../environments/environment': { environment: { auth0: { domain: 'prod' } } },
      rxjs,
    };
    expect(runFile(fileOf(recipe, 'auth0.config.ts'), modules).auth0Config).toMatchObject({
      domain: 'prod',
      clientId: 'YOUR_AUTH0_CLIENT_ID',
    });
    expect(recipe.manualActions[0].what).toMatch(/^Set clientId in .*environments\/environment.ts/);
  });

  test('yield to --set, and are not read where one is broken', async () => {
    const valid = "{ SENTRY_DSN: 'https://own' }";
    const dsnWith = async (options, production) =>
      /const dsn = (.*);/.exec(
        fileOf(
          await recipeOf('sentry', options, withEnvironments(valid, production)),
          'sentry.config.ts',
        ),
      )[1];
    expect(await dsnWith({}, valid)).toBe('environment.SENTRY_DSN');
    expect(await dsnWith({ dsn: 'https://set' }, valid)).toBe("'https://set'");
    expect(await dsnWith({}, '{ SENTRY_DSN: ')).toBe("'YOUR_SENTRY_DSN'");
  });
});
