import { styled } from './user-components.js';

const ANIMATION = { v: '5.7.0', fr: 30, ip: 0, op: 30, w: 100, h: 100, layers: [] };
const PIXEL =
  'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==';

export const FIRST_TEN = {
  'ngx-mask': {
    head: "import { NgxMaskDirective } from 'ngx-mask';",
    imports: 'NgxMaskDirective',
    template: '<input mask="000-00" ngModel />',
    check: async (page) => {
      await page.locator('input').pressSequentially('12345', { delay: 50 });
      await page.waitForFunction(() => document.querySelector('input').value === '123-45');
    },
  },
  '@ng-select/ng-select': {
    head: "import { NgSelectComponent } from '@ng-select/ng-select';",
    imports: 'NgSelectComponent',
    template: `<ng-select [items]="['Volvo', 'Saab']" ngModel />`,
    check: async (page) => {
      await page.locator('ng-select').click();
      await page.getByText('Saab').click();
      await styled(page, '.ng-select-container', 'borderTopWidth', '0px');
    },
  },
  'ngx-cookie-service': {
    head: "import { CookieService } from 'ngx-cookie-service';",
    template: '{{ cookies.get("a") }}',
    members: "cookies = inject(CookieService); constructor() { this.cookies.set('a', 'baked'); }",
    check: (page) => page.getByText('baked').waitFor(),
  },
  'ngx-monaco-editor-v2': {
    head: "import { EditorComponent } from 'ngx-monaco-editor-v2';",
    imports: 'EditorComponent',
    template: `<ngx-monaco-editor [options]="{ language: 'plaintext' }" ngModel="edited" />`,
    check: (page) => page.locator('.view-line', { hasText: 'edited' }).waitFor(),
  },
  'ngx-spinner': {
    head: "import { NgxSpinnerComponent, NgxSpinnerService } from 'ngx-spinner';",
    imports: 'NgxSpinnerComponent',
    template:
      '<button (click)="spinner.show()">Go</button><ngx-spinner type="ball-scale-multiple" />',
    members: 'spinner = inject(NgxSpinnerService);',
    check: async (page) => {
      await page.getByText('Go').click();
      await styled(page, '.la-ball-scale-multiple > div', 'animationName', 'none');
    },
  },
  '@ngxs/store': {
    head: "import { Store } from '@ngxs/store';",
    template: '{{ store.snapshot().word }}',
    members: "store = inject(Store); constructor() { this.store.reset({ word: 'stored' }); }",
    check: (page) => page.getByText('stored').waitFor(),
  },
  'ngx-image-cropper': {
    head: "import { ImageCropperComponent } from 'ngx-image-cropper';",
    imports: 'ImageCropperComponent',
    template: `<image-cropper imageBase64="${PIXEL}" (imageLoaded)="note.textContent = 'loaded'" /><p #note></p>`,
    check: (page) => page.getByText('loaded').waitFor(),
  },
  '@fortawesome/angular-fontawesome': {
    head: "import { FontAwesomeModule } from '@fortawesome/angular-fontawesome'; import { faCoffee } from '@fortawesome/free-solid-svg-icons';",
    imports: 'FontAwesomeModule',
    template: '<fa-icon [icon]="icon" />',
    members: 'icon = faCoffee;',
    check: (page) => page.locator('fa-icon svg path').waitFor(),
  },
  'ngx-bootstrap': {
    head: "import { TooltipModule } from 'ngx-bootstrap/tooltip';",
    imports: 'TooltipModule',
    template: '<button class="btn btn-primary m-5" tooltip="A tip">Hover</button>',
    check: async (page) => {
      await page.getByText('Hover').hover();
      await styled(page, '.tooltip-inner', 'backgroundColor', 'rgba(0, 0, 0, 0)');
    },
  },
  'ngx-lottie': {
    head: "import { LottieComponent } from 'ngx-lottie';",
    imports: 'LottieComponent',
    template: '<ng-lottie [options]="options" />',
    members: `options = { animationData: ${JSON.stringify(ANIMATION)} };`,
    check: (page) => page.locator('ng-lottie svg').waitFor(),
  },
};
