import type { RecipeDefinition } from '../definition.js';
import { appUses, buildListItem, install, provider, stylesheet } from '../steps.js';

const ICONS = {
  glob: '**/*',
  input: 'node_modules/@taiga-ui/icons/src',
  output: 'assets/taiga-ui/icons',
};

export const taigaUi: RecipeDefinition = {
  name: 'taiga-ui',
  // The package `taiga-ui` is only an installer, and can lag behind the ones that it installs.
  package: '@taiga-ui/core',
  summary: 'Taiga UI components',
  versions: '^5.0.0',
  lockstep: ['@taiga-ui/kit', '@taiga-ui/icons'],
  companions: () => ({ less: '^4.2.0', '@fontsource/manrope': '^5.0.0' }),
  isSetUp: appUses(['provideTaiga']),
  docs: () => ['https://taiga-ui.dev/llms.txt'],

  recipe: ({ workspace, packages }) => ({
    steps: [
      ...install(packages, ['less']),
      stylesheet('node_modules/@taiga-ui/styles/taiga-ui-theme.less'),
      ...[500, 800].map((weight) => stylesheet(`@fontsource/manrope/${weight}.css`)),
      buildListItem(workspace, ['assets'], ICONS),
      provider('provideTaiga()', { '@taiga-ui/core': ['provideTaiga'] }),
      { kind: 'root-element', tag: 'tui-root', imports: { '@taiga-ui/core': ['TuiRoot'] } },
      {
        kind: 'test-provider',
        code: 'provideTaiga()',
        imports: { '@taiga-ui/core': ['provideTaiga'] },
      },
      // The default would call matchMedia, which jsdom lacks.
      {
        kind: 'test-provider',
        code: '{ provide: TUI_DARK_MODE, useValue: signal(false) }',
        imports: { '@angular/core': ['signal'], '@taiga-ui/core': ['TUI_DARK_MODE'] },
      },
    ],
    proof: {
      imports: { '@taiga-ui/core': ['TuiButton', 'TuiIcon'] },
      template: '<button tuiButton>Taiga UI</button> <tui-icon icon="@tui.heart" />',
      run: `const style = getComputedStyle(host.querySelector('tui-icon'));
        const [, url] = /url\\("?([^")]+)/.exec(style.getPropertyValue('--t-icon') || style.getPropertyValue('--t-icon-start'));
        const isIcon = (await (await fetch(url)).text()).trimStart().startsWith('<svg');
        return (isIcon ? 'icon ' : '') + (document.querySelector('tui-root tui-popups') ? 'root' : '');`,
      expect: [
        {
          selector: 'button',
          style: { property: 'background-color', isNot: 'rgba(0, 0, 0, 0)' },
          themeVariables: ['--tui-background-accent-1'],
          says: 'button is themed',
        },
        { selector: 'output', text: 'icon', says: 'an icon is served as SVG' },
        { selector: 'output', text: 'root', says: 'tui-root hosts dialogs' },
      ],
    },
  }),
};
