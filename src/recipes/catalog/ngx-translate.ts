import semver from 'semver';
import { quoted } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appUses, httpClient, install, provider } from '../steps.js';
import { translationProof, translationsOf } from '../translations.js';
import { ngxTranslateExample } from './examples.js';

export const ngxTranslate: RecipeDefinition = {
  name: 'ngx-translate',
  package: '@ngx-translate/core',
  summary: 'Translations at run time, by ngx-translate',
  versions: '>=17.0.0',
  companions: () => ({ '@ngx-translate/http-loader': '>=17.0.0' }),
  options: { langs: { type: 'string', default: 'en' } },
  isSetUp: appUses(/\bprovideTranslateService\(|\bTranslateModule\.forRoot\(/),
  docs: (version) =>
    ['getting-started/installation', 'reference/configuration'].map(
      (page) => `https://ngx-translate.org/v${semver.major(version)}/${page}/`,
    ),

  recipe: ({ workspace, packages, options }) => {
    const translations = translationsOf(workspace, options.langs);
    const code = `provideTranslateService({
  loader: provideTranslateHttpLoader({ prefix: ${quoted(translations.address)}, suffix: '.json' }),
  fallbackLang: ${quoted(translations.languages[0])},
})`;
    return {
      steps: [
        ...install(packages),
        ...httpClient(workspace),
        ...translations.steps,
        provider(code, {
          '@ngx-translate/core': ['provideTranslateService'],
          '@ngx-translate/http-loader': ['provideTranslateHttpLoader'],
        }),
      ],
      proof: {
        example: ngxTranslateExample(translations.sample?.[0]),
        uses: {
          '@ngx-translate/core': ['TranslateService'],
          rxjs: ['firstValueFrom', 'switchMap'],
        },
        ...translationProof(
          translations,
          (language, key) =>
            `((service) => service.use(${language}).pipe(switchMap(() => service.get(${key}))))(inject(TranslateService))`,
        ),
      },
    };
  },
};
