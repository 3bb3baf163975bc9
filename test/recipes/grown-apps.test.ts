import { describe, expect, test } from 'vitest';
import { editsFor } from '../../src/apply/edits/index.js';
import { CATALOG, findEntry } from '../../src/recipes/catalog/index.js';
import { isSetUp, makeRecipe } from '../../src/recipes/make-recipe.js';
import { proofSchema } from '../../src/recipes/schema.js';
import { findStylesheet, loads } from '../../src/recipes/stylesheets.js';
import { isSuperfluous } from '../../src/recipes/unless.js';
import { withCorrections } from '../../src/record/manifest-entry.js';
import { profileFor, withDetectedProfile, withRaisedBudget } from '../../src/verify/budgets.js';
import { writePlayground } from '../../src/verify/playground.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { application, bareWorkspace, read, write } from '../support/files.js';

const open = (files) => readWorkspace(bareWorkspace(files));
const configured = (options, configurations) => {
  const shop = application(options);
  Object.assign(shop.architect.build.configurations, configurations);
  return { 'angular.json': { projects: { shop } } };
};

async function recipeOf(name, files) {
  const context = { version: '21.2.0', packages: ['it'], options: {}, offline: true };
  return makeRecipe(findEntry(CATALOG, name), { ...context, workspace: await open(files) });
}

describe('what does not count as a setup', () => {
  test.each([
    ['// TODO: provideStore()', false],
    ['/** Call provideStore() here. */', false],
    ["const hint = 'Add provideStore() first', page = `<code>provideStore()</code>`;", false],
    ["const url = 'http://a', all = /\\/*/; provideStore(); /* */", true],
    ['const page = `// ${provideStore()}`;', true],
    ['provideStore(); not TypeScript {', true],
  ])('%s', async (code, isThere) => {
    const workspace = await open({ 'src/app/config.ts': code });
    expect(isSetUp(findEntry(CATALOG, 'ngrx-store'), workspace)).toBe(isThere);
    expect(isSuperfluous({ kind: 'provider', unless: 'provideStore\\(' }, workspace)).toBe(isThere);
  });

  test.each([
    ['// use(KIT);', false],
    ['use(KIT);', true],
  ])('an import, followed by %s', async (use, isThere) => {
    const workspace = await open({ 'src/a.ts': `import { KIT } from 'kit';\n${use}` });
    expect(isSuperfluous({ kind: 'provider', unless: 'KIT' }, workspace)).toBe(isThere);
  });

  test.each([
    ['<!-- <link href="kit.css"> -->', false],
    ['<script>"<!--"</script><link href="kit.css"><!-- -->', true],
  ])('%s in the page', async (page, isThere) => {
    const workspace = await open({ 'src/index.html': page });
    expect(isSuperfluous({ kind: 'stylesheet', unless: 'kit\\.css' }, workspace)).toBe(isThere);
  });

  test.each([
    ['scss', "// @use 'kit';", false],
    ['scss', "a { content: '\\'/*'; } @use 'kit'; /* */", true],
    ['less', "a { b: url(//x/a.png) } @use 'kit';", true],
    ['sass', "// Later:\n  @use 'kit'\n", false],
    ['sass', "/* Theme\n@use 'kit'\n", true],
  ])('in %s: %s', async (style, css, isThere) => {
    const file = `src/styles.${style}`;
    const workspace = await open({ ...configured({ styles: [file] }), [file]: css });
    expect(findStylesheet(workspace, loads('kit')) === file).toBe(isThere);
  });
});

test('Tailwind goes into no stylesheet that only some configurations load', async () => {
  const { steps } = await recipeOf('tailwind', {
    ...configured({}, { production: { styles: ['src/main/styles.css'] } }),
    'src/main/styles.css': '',
  });
  expect(steps).toContainEqual({ kind: 'stylesheet', path: 'src/tailwind.css' });
  expect(JSON.stringify(steps)).not.toContain('styles.css');
});

describe('ssr', () => {
  const standalone = (routes, features = '') => ({
    'src/main.ts': `import { more } from '@app/more';
      bootstrapApplication(App, { providers: [provideRouter([${routes}]${features})] });`,
    'src/app/more.ts':
      "export const more = [{ path: 'a/:id' }];\nexport default [{ path: ':pet' }];",
    'tsconfig.app.json': { compilerOptions: { paths: { '@app/*': ['./src/app/*'] } } },
  });
  const modesOf = async (files) => {
    const step = (await recipeOf('ssr', files)).steps.find(({ kind }) => kind === 'file');
    const entries = step?.text.matchAll(/path: '(.*)', renderMode: RenderMode\.(\w+)/g) ?? [];
    return [...entries].map(([, path, mode]) => `${path}=${mode}`).join(' ');
  };

  test.each([
    ["{ path: 'about' }, { path: '**', redirectTo: '' }", ''],
    [
      "{ path: 'o/:id', children: [{ path: 'pets' }] }",
      'o/:id=Server o/:id/pets=Server **=Prerender',
    ],
    ['...more', 'a/:id=Server **=Prerender'],
    ["{ path: 'x', loadChildren: () => import('./app/more') }", 'x/:pet=Server **=Prerender'],
    [
      "{ path: 'x', loadChildren: () => import('./app/more').then((m) => m.more) }",
      'x/a/:id=Server **=Prerender',
    ],
    ["{ path: 'admin', canActivate: [signedIn] }", 'admin=Server **=Prerender'],
    ["{ path: '' }, { path: ':id' }, { path: '**', component: Lost }", '=Prerender **=Server'],
    ['{ matcher: byName }', '**=Server'],
    ["{ path: 'x', loadChildren: () => import('a-package') }", '**=Server'],
  ])('renders %s', async (routes, modes) => {
    expect(await modesOf(standalone(routes))).toBe(modes);
  });

  test.each([
    ["{ path: 'a' }", "[{ path: 'a' }, { path: '', pathMatch: 'full', children: [] }]"],
    ["{ path: '' }", undefined],
    ['', undefined],
  ])(
    'gives the start page a route beside [%s] only where it would be a 404',
    async (routes, list) => {
      const files = {
        'src/routes.ts': `provideRouter([${routes}]);`,
        'src/main.ts': 'bootstrapApplication(App);',
      };
      const step = (await recipeOf('ssr', files)).steps.find(({ kind }) => kind === 'route');
      const edits = step ? await editsFor(step, await open(files)) : [];
      expect(edits[0]?.edit()).toBe(list && `provideRouter(${list});`);
    },
  );

  const module = (name, imports, header = '') =>
    `${header}\n@NgModule({ imports: [${imports}] })\nexport class ${name} {}`;
  const modules = (options = '{}') => ({
    'src/main.ts': "import { App } from './app';\nplatformBrowser().bootstrapModule(App);",
    'src/app.ts': module(
      'App',
      `Eager, RouterModule.forRoot([{ path: 'o', loadChildren: () => import('./lazy').then((m) => m.Lazy) }], ${options})`,
      "import { Eager } from './eager';\nimport { environment } from './environment';",
    ),
    'src/eager.ts': module('Eager', "RouterModule.forChild([{ path: 'vets/:id' }])"),
    'src/lazy.ts': module('Lazy', 'Eager', "import { Eager } from './eager';"),
    'src/environment.ts': 'export const environment = { on: true, off: false };',
  });

  test('finds the routes of modules, eager and lazy', async () => {
    expect(await modesOf(modules('{ useHash: environment.off }'))).toBe(
      'vets/:id=Server o/vets/:id=Server **=Prerender',
    );
  });

  test.each([
    [standalone('', ', withHashLocation()'), 'withHashLocation() in src/main.ts'],
    [modules('{ useHash: environment.on }'), 'useHash in src/app.ts'],
    [
      { 'src/a.ts': 'use({ provide: LocationStrategy, useClass: HashLocationStrategy });' },
      'HashLocationStrategy in src/a.ts',
    ],
  ])('refuses hash routing %#', async (files, cause) => {
    await expect(recipeOf('ssr', files)).rejects.toThrow(`hash routing (${cause})`);
  });
});

describe('a budget that may be raised', () => {
  const budgets = (maximumError) => ({
    budgets: [{ type: 'initial', maximumWarning: '500kB', maximumError }],
  });
  const app = configured(
    {},
    { production: budgets('1MB'), staging: budgets('1.1MB'), debug: budgets('3MB') },
  );

  test.each([
    [undefined, 1e6, 'balanced'],
    [undefined, 5e6, 'permissive'],
    [undefined, 9e6, undefined],
    [{ budgetProfile: 'strict' }, 1.2e6, undefined],
    [{ budgetProfile: 'permissive' }, 1.2e6, 'permissive'],
    [{ budgetProfile: 'balanced', detectedBudgetProfile: 'strict' }, 5e6, undefined],
  ])('with the manifest %j and %d bytes goes to %s', async (manifest, bytes, name) => {
    const workspace = await open({
      ...app,
      ...(manifest && { 'PROJECT_MANIFEST.json': manifest }),
    });
    expect(profileFor(workspace, bytes)?.name).toBe(name);
  });

  test('exceeds a profile that was only detected, in each configuration that needs it', async () => {
    const fresh = await open(app);
    const { root } = fresh;
    write(root, { 'PROJECT_MANIFEST.json': withCorrections(undefined, fresh) });
    const workspace = await readWorkspace(root);
    const profile = profileFor(workspace, 1.2e6);

    const raised = JSON.parse(
      withRaisedBudget(read(root, 'angular.json'), workspace, profile, 1.2e6),
    );
    const limits = Object.values(raised.projects.shop.architect.build.configurations).map(
      (options) => options.budgets[0].maximumError,
    );
    expect(limits).toEqual(['4MB', '4MB', '3MB']);
    expect(
      JSON.parse(withDetectedProfile(read(root, 'PROJECT_MANIFEST.json'), profile)),
    ).toMatchObject({
      budgetProfile: 'balanced',
      detectedBudgetProfile: 'balanced',
    });
  });
});

test('a probe imports its types as verbatimModuleSyntax demands', async () => {
  const workspace = await open({
    'tsconfig.app.json': { compilerOptions: { verbatimModuleSyntax: true } },
  });
  const proof = proofSchema.parse({
    uses: { kit: ['Row', 'load'] },
    members: 'rows: Row[] = load();',
  });
  const { browser } = writePlayground(workspace, [{ library: 'kit', proof }]);
  expect(read(workspace.root, browser.replace('main', 'probe-0'))).toContain(
    'import type { Row } from "kit";\nimport { load } from "kit";',
  );
});
