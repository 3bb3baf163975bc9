import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';

const CONFIG = 'src/app/app.config.ts';

const restore = (path) => (app) => app.git('checkout', 'HEAD~1', '--', path);
const replace = (path, pattern, text) => (app) =>
  app.write({ [path]: app.read(path).replace(pattern, text) });
const move = (from, to) => (app) => renameSync(join(app.root, from), join(app.root, to));

const provider = restore(CONFIG);
const buildOptions = restore('angular.json');
const translations = move('public/i18n', 'public/elsewhere');

/** For each library, ways to break its setup. Its proof must fail after each. Not every step has one. */
export const SETUP_PARTS = {
  spartan: { theme: replace('src/styles.css', /--primary:[^;]*;/g, '') },
  firebase: { settings: replace('src/app/firebase.config.ts', /apiKey:.*/, '') },
  genkit: { route: restore('src/server.ts') },
  auth0: { provider },
  oidc: { provider },
  tailwind: { plugin: replace('.postcssrc.json', /"@tailwindcss.*/, '') },
  material: { theme: replace('angular.json', /"src\/[a-z]+-theme.scss",/g, '') },
  primeng: { provider },
  daisyui: { plugin: restore('src/styles.css') },
  'taiga-ui': {
    theme: replace('angular.json', /"[^"]*taiga-ui-theme.less",/g, ''),
    icons: replace('angular.json', 'assets/taiga-ui/icons', 'assets/elsewhere'),
    root: restore('src/app/app.html'),
  },
  'ng-zorro': { theme: buildOptions, locale: provider },
  'ng-bootstrap': {
    styles: replace('angular.json', /"bootstrap\/[^"]*",/g, ''),
    localize: replace('angular.json', /(,\s*)?"@angular\/localize\/init"/g, ''),
  },
  // It has no other setup.
  'ngrx-signals': { package: move('node_modules/@ngrx/signals', 'node_modules/@ngrx/gone') },
  'ngrx-store': { provider },
  apollo: { provider },
  'tanstack-query': { provider },
  supabase: { settings: replace('src/app/supabase.ts', /const key = .*/, "const key = '';") },
  transloco: { provider, translations },
  'ngx-translate': { provider, translations },
  sentry: { handler: replace('src/app/sentry.providers.ts', /\[provideEnv.*\]\s+:/, '[] :') },
  pwa: { provider },
  ssr: { server: buildOptions },
  eslint: {
    rules: replace(
      'eslint.config.js',
      /(\.\.\.)?angular\.configs\.tsRecommended,/,
      '{ plugins: { "@angular-eslint": angular.tsPlugin } },',
    ),
  },
  chartjs: { types: replace('src/app/chartjs.ts', /^Chart\.register.*/m, '') },
  echarts: { provider },
  'ag-grid': { modules: replace('src/app/ag-grid.ts', /^ModuleRegistry.*/m, '') },
  quill: { theme: buildOptions },
  prismjs: { theme: buildOptions },
  html2canvas: { colours: replace('src/app/capture.ts', 'onclone: convertColors,', '') },
  markdown: { provider: replace('src/app/markdown-module.ts', /^ *providers:.*/m, '') },
};

/** Rules that an existing app may have. They resemble the libraries' themes, and must satisfy no proof. */
export function addLookalikeStyles(app) {
  const rules = `
    html { tab-size: 4; }
    button { background: teal !important; border-radius: 6px; white-space: nowrap; }
    .token { color: teal; }
    .ql-toolbar { border: 1px solid; }`;
  app.write({ 'src/styles.css': `${app.read('src/styles.css')}${rules}\n` });
}

const TABLE = join(CHECKOUT, 'docs/catalog.md');
const COLUMNS = [22, 20];

/** Writes one cell of the manual's table of results. */
export async function recordResult(name, major, text) {
  const lines = readFileSync(TABLE, 'utf8').split('\n');
  const at = lines.findLastIndex((line) => line.startsWith(`| \`${name}\` `));
  const cells = lines[at].split('|');
  cells[cells.length - 1 - COLUMNS.length + COLUMNS.indexOf(major)] = ` ${text} `;
  lines[at] = cells.join('|');
  const settings = { ...(await resolveConfig(TABLE)), filepath: TABLE };
  writeFileSync(TABLE, await format(lines.join('\n'), settings));
}
