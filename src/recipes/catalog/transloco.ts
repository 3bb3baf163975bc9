import { quoted } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { separateHttp } from '../http.js';
import { appFile, appUses, file, install, provider } from '../steps.js';
import { cacheTranslations, translationProof, translationsOf } from '../translations.js';
import { translocoExample } from './examples.js';

export const transloco: RecipeDefinition = {
  name: 'transloco',
  package: '@jsverse/transloco',
  summary: 'Translations at run time, by Transloco',
  versions: '>=7.5.0',
  options: { langs: { type: 'string', default: 'en' } },
  isSetUp: appUses(['provideTransloco']),
  docs: () => ['https://jsverse.gitbook.io/transloco/getting-started/installation'],

  recipe: ({ workspace, packages, options }) => {
    const path = appFile(workspace, 'transloco.config.ts');
    const translations = translationsOf(workspace, options.langs);
    const { languages, baseUrl } = translations;
    const http = separateHttp(workspace);
    return {
      steps: [
        ...install(packages),
        ...translations.steps,
        file(
          path,
          `
import { HttpClient, ${http.names} } from '@angular/common/http';
import { createEnvironmentInjector, EnvironmentInjector, inject, Injectable, isDevMode } from '@angular/core';
import type { Translation, TranslocoLoader, TranslocoOptions } from '@jsverse/transloco';

@Injectable({ providedIn: 'root' })
export class TranslocoHttpLoader implements TranslocoLoader {
  // Uses a separate HttpClient, because the app's interceptors are meant for its API.
  private readonly http = createEnvironmentInjector(
    [${http.provider}],
    inject(EnvironmentInjector),
  ).get(HttpClient);

  getTranslation(lang: string) {
    return this.http.get<Translation>(${quoted(baseUrl)} + lang + '.json');
  }
}

export const translocoOptions: TranslocoOptions = {
  config: {
    availableLangs: [${languages.map(quoted).join(', ')}],
    defaultLang: ${quoted(languages[0])},
    reRenderOnLangChange: true,
    prodMode: !isDevMode(),
  },
  loader: TranslocoHttpLoader,
};
`,
        ),
        provider('provideTransloco(translocoOptions)', {
          '@jsverse/transloco': ['provideTransloco'],
          [path]: ['translocoOptions'],
        }),
      ],
      proof: {
        example: translocoExample(translations.sample?.[0]),
        uses: { '@jsverse/transloco': ['TranslocoService'], rxjs: ['firstValueFrom'] },
        ...translationProof(
          translations,
          (language, key) => `inject(TranslocoService).selectTranslate(${key}, {}, ${language})`,
        ),
      },
    };
  },

  upkeep: cacheTranslations,
};
