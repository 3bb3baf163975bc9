import { quoted } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, httpClient, install, provider } from '../steps.js';
import { translationProof, translationsOf } from '../translations.js';
import { translocoExample } from './examples.js';

export const transloco: RecipeDefinition = {
  name: 'transloco',
  package: '@jsverse/transloco',
  summary: 'Translations at run time, by Transloco',
  versions: '>=7.5.0',
  options: { langs: { type: 'string', default: 'en' } },
  isSetUp: appUses(/\bprovideTransloco\(/),
  docs: () => ['https://jsverse.gitbook.io/transloco/getting-started/installation'],

  recipe: ({ workspace, packages, options }) => {
    const path = appFile(workspace, 'transloco.config.ts');
    const translations = translationsOf(workspace, options.langs);
    const { languages, address } = translations;
    return {
      steps: [
        ...install(packages),
        ...httpClient(workspace),
        ...translations.steps,
        file(
          path,
          `
import { HttpClient } from '@angular/common/http';
import { inject, Injectable, isDevMode } from '@angular/core';
import { Translation, TranslocoLoader, TranslocoOptions } from '@jsverse/transloco';

@Injectable({ providedIn: 'root' })
export class TranslocoHttpLoader implements TranslocoLoader {
  private readonly http = inject(HttpClient);

  getTranslation(lang: string) {
    return this.http.get<Translation>(${quoted(address)} + lang + '.json');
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
};
