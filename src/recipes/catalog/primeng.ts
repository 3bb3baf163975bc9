import semver from 'semver';
import { fileCode } from '../../workspace/sources.js';
import { quoted } from '../client-settings.js';
import type { RecipeDefinition } from '../definition.js';
import type { Expectation } from '../schema.js';
import { animations, appFile, appUses, file, install, provider } from '../steps.js';
import { primengExample } from './examples.js';

const THEMES: Record<number, string> = { 19: '^1.0.0', 20: '^1.2.0', 21: '^2.0.0', 22: '^3.0.0' };
// PrimeNG's layer goes after Tailwind's reset and before its utilities, so that utilities still
// win.
const LAYER = "\n    options: { cssLayer: { name: 'primeng', order: 'theme, base, primeng' } },";

export const primeng: RecipeDefinition = {
  name: 'primeng',
  package: 'primeng',
  summary: 'PrimeNG components',
  versions: '>=19.1.0',
  companions: (version) => ({
    '@primeuix/themes': THEMES[semver.major(version)] ?? '*',
    ...(semver.major(version) < 21 ? { '@angular/animations': '*' } : {}),
  }),
  options: {
    preset: { type: 'string', choices: ['aura', 'lara', 'material', 'nora'], default: 'aura' },
    license: { type: 'string' },
  },
  isSetUp: appUses(['providePrimeNG']),
  docs: (version) => {
    const major = semver.major(version);
    const site = major >= 22 ? 'primeng.dev' : `v${major}.primeng.org`;
    return ['installation', major >= 21 ? 'theming/styled' : 'theming', 'tailwind'].map(
      (page) => `https://${site}/${page}`,
    );
  },

  recipe: ({ workspace, version, packages, options: { preset = 'aura', license = '' } }) => {
    const path = appFile(workspace, 'primeng.config.ts');
    const needsLicense = semver.major(version) >= 22;
    const layer = workspace.dependencies.has('tailwindcss') ? LAYER : '';
    const utilityWins: Expectation = {
      selector: '.p-inputtext',
      style: { property: 'padding-left', is: '37px' },
      themeVariables: ['--p-inputtext-padding-x'],
      says: 'a Tailwind utility overrides it',
    };
    const licenseAction = {
      id: 'primeng-license-key',
      when: 'Before anyone sees the app',
      what: `PrimeNG 22 needs a license key, free for small teams: get one at primeui.dev/licenses and set license in ${path.slice(2)}.`,
      errorIfSkipped: 'A red "Invalid PrimeUI License" notice shows on every page.',
      verification: 'That notice is gone.',
    };
    return {
      steps: [
        ...install(packages),
        ...(semver.major(version) < 21 ? animations(workspace) : []),
        file(
          path,
          `
import preset from '@primeuix/themes/${String(preset)}';
import type { PrimeNGConfigType } from 'primeng/config';

export const primeNgConfig: PrimeNGConfigType = {${needsLicense ? `\n  license: ${quoted(license)},` : ''}
  theme: {
    preset,${layer}
  },
};
`,
        ),
        provider('providePrimeNG(primeNgConfig)', {
          'primeng/config': ['providePrimeNG'],
          [path]: ['primeNgConfig'],
        }),
      ],
      manualActions: needsLicense && !license ? [licenseAction] : [],
      proof: {
        example: primengExample,
        imports: { 'primeng/button': ['ButtonDirective'], 'primeng/inputtext': ['InputText'] },
        template:
          '<button pButton>PrimeNG</button> <input pInputText class="pl-[37px]" value="Input" />',
        expect: [
          {
            selector: '.p-button',
            style: { property: 'border-top-left-radius', isNot: '0px' },
            themeVariables: ['--p-button-border-radius'],
            says: 'button is themed',
          },
          ...(layer && fileCode(workspace, path)?.includes('cssLayer') ? [utilityWins] : []),
        ],
      },
    };
  },
};
