import type { RecipeDefinition } from '../definition.js';
import { agGrid } from './ag-grid.js';
import { apollo } from './apollo.js';
import { auth0 } from './auth0.js';
import { chartjs } from './chartjs.js';
import { daisyui } from './daisyui.js';
import { echarts } from './echarts.js';
import { eslint } from './eslint.js';
import { firebase } from './firebase.js';
import { genkit } from './genkit.js';
import { html2canvas } from './html2canvas.js';
import { markdown } from './markdown.js';
import { material } from './material.js';
import { ngBootstrap } from './ng-bootstrap.js';
import { ngZorro } from './ng-zorro.js';
import { ngrxSignals } from './ngrx-signals.js';
import { ngrxStore } from './ngrx-store.js';
import { ngxTranslate } from './ngx-translate.js';
import { oidc } from './oidc.js';
import { primeng } from './primeng.js';
import { prismjs } from './prismjs.js';
import { pwa } from './pwa.js';
import { quill } from './quill.js';
import { sentry } from './sentry.js';
import { spartan } from './spartan.js';
import { ssr } from './ssr.js';
import { supabase } from './supabase.js';
import { taigaUi } from './taiga-ui.js';
import { tailwind } from './tailwind.js';
import { tanstackQuery } from './tanstack-query.js';
import { transloco } from './transloco.js';

export const CATALOG: readonly RecipeDefinition[] = [
  agGrid,
  apollo,
  auth0,
  chartjs,
  daisyui,
  echarts,
  eslint,
  firebase,
  genkit,
  html2canvas,
  markdown,
  material,
  ngBootstrap,
  ngZorro,
  ngrxSignals,
  ngrxStore,
  ngxTranslate,
  oidc,
  primeng,
  prismjs,
  pwa,
  quill,
  sentry,
  spartan,
  ssr,
  supabase,
  taigaUi,
  tailwind,
  tanstackQuery,
  transloco,
];

/** An entry answers to its name and to its package's, in any letter case. */
export function findEntry(
  catalog: readonly RecipeDefinition[],
  name: string,
): RecipeDefinition | undefined {
  const wanted = name.toLowerCase();
  return catalog.find((entry) =>
    [entry.name, entry.package, ...(entry.aliases ?? [])].includes(wanted),
  );
}

export function entryOfPackage(
  catalog: readonly RecipeDefinition[],
  name: string,
): RecipeDefinition | undefined {
  return catalog
    .flatMap((entry) => [entry, entry.fallback ?? entry])
    .find((entry) => entry.package === name);
}

/** The words by which docs may name an entry as their prerequisite. */
export function spellingsOf(catalog: readonly RecipeDefinition[]): Map<string, RecipeDefinition> {
  return new Map(
    catalog.flatMap((entry) =>
      [entry.package, entry.calledInDocs ?? entry.package].map((word) => [word, entry] as const),
    ),
  );
}
