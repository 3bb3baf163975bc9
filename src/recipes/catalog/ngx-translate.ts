import semver from 'semver';
import { quoted } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { separateHttp } from '../http.js';
import { appFile, appUses, file, install, provider } from '../steps.js';
import { cacheTranslations, translationProof, translationsOf } from '../translations.js';
import { ngxTranslateExample } from './examples.js';

export const ngxTranslate: RecipeDefinition = {
  name: 'ngx-translate',
  package: '@ngx-translate/core',
  summary: 'Translations at run time, by ngx-translate',
  versions: '>=17.0.0',
  companions: () => ({ '@ngx-translate/http-loader': '>=17.0.0' }),
  options: { langs: { type: 'string', default: 'en' } },
  isSetUp: appUses(['provideTranslateService', 'TranslateModule.forRoot']),
  docs: (version) =>
    ['getting-started/installation', 'reference/configuration'].map(
      (page) => `https://ngx-translate.org/v${semver.major(version)}/${page}/`,
    ),

  recipe: ({ workspace, packages, options }) => {
    const translations = translationsOf(workspace, options.langs);
    const path = appFile(workspace, 'ngx-translate.config.ts');
    const http = separateHttp(workspace);
    const config = `
import { ${http.names} } from '@angular/common/http';
import { createEnvironmentInjector, EnvironmentInjector, inject } from '@angular/core';
import { TranslateLoader } from '@ngx-translate/core';
import { provideTranslateHttpLoader } from '@ngx-translate/http-loader';

// Uses a separate HttpClient, because the app's interceptors are meant for its API.
function createLoader(): TranslateLoader {
  const providers = [
    ${http.provider},
    provideTranslateHttpLoader({ prefix: ${quoted(translations.baseUrl)}, suffix: '.json' }),
  ];
  return createEnvironmentInjector(providers, inject(EnvironmentInjector)).get(TranslateLoader);
}

export const translateConfig = {
  loader: { provide: TranslateLoader, useFactory: createLoader },
  fallbackLang: ${quoted(translations.languages[0])},
};
`;
    return {
      steps: [
        ...install(packages),
        ...translations.steps,
        file(path, config),
        provider('provideTranslateService(translateConfig)', {
          '@ngx-translate/core': ['provideTranslateService'],
          [path]: ['translateConfig'],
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

  upkeep: cacheTranslations,
};
