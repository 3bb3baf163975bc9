import semver from 'semver';
import type { RecipeDefinition } from '../definition.js';
import type { StepInput } from '../schema.js';
import { appUses, install } from '../steps.js';
import { repositoryFiles } from './docs-urls.js';

export const ngZorro: RecipeDefinition = {
  name: 'ng-zorro',
  package: 'ng-zorro-antd',
  summary: 'Ant Design components',
  versions: '>=19.0.0',
  companions: (version): Record<string, string> =>
    semver.major(version) < 21 ? { '@angular/animations': '*' } : {},
  runsOwnSchematic: true,
  options: { template: { type: 'string', default: '' } },
  isSetUp: appUses(['provideNzI18n', 'NZ_I18N']),
  docs: (version) =>
    repositoryFiles('NG-ZORRO/ng-zorro-antd', version, [
      'docs/getting-started.en-US.md',
      'docs/customize-theme.en-US.md',
      'components/button/doc/index.en-US.md',
      'components/table/doc/index.en-US.md',
    ]),

  recipe: ({ packages, options }) => {
    const less: StepInput[] = options.theme
      ? [{ kind: 'install', packages: ['less@^4'], dev: true }]
      : [];
    return {
      steps: [
        ...install(packages),
        ...less,
        // Each of its templates, the default too, replaces the app's own root template.
        { kind: 'schematic', collection: 'ng-zorro-antd', options: { template: '', ...options } },
      ],
      proof: {
        imports: { 'ng-zorro-antd/button': ['NzButtonModule'] },
        uses: { 'ng-zorro-antd/i18n': ['NZ_I18N'] },
        // The app's own rules for buttons do not reach the span.
        template:
          '<button nz-button nzType="primary">NG-ZORRO</button><div style="white-space: normal"></div>',
        run: `const span = host.querySelector('div').appendChild(document.createElement('span'));
          span.className = host.querySelector('button').className;
          return 'locale ' + inject(NZ_I18N).locale;`,
        expect: [
          {
            selector: 'span.ant-btn',
            style: { property: 'white-space', is: 'nowrap' },
            says: 'button is themed',
          },
          { selector: 'output', text: 'locale', says: 'it has the {value}' },
        ],
      },
    };
  },
};
