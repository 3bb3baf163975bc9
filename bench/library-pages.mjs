// The first page that a user would write for each of thirty libraries outside the catalog, by kind of
// setup. The pages and their checks are model-written, from each library's docs and declarations.

const CLEAR = 'rgba(0, 0, 0, 0)';
const PDF = [
  '%PDF-1.4',
  '1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj',
  '2 0 obj<</Type/Pages/Count 1/Kids[3 0 R]>>endobj',
  '3 0 obj<</Type/Page/MediaBox[0 0 300 100]/Parent 2 0 R>>endobj',
  'trailer<</Root 1 0 R>>',
].join('\n');

const shows = (text) => (page) => page.getByText(text).first().waitFor();
const has = (selector) => (page) => page.locator(selector).first().waitFor();

/** Waits until an element has a computed style other than the one that it would have unstyled. */
const styled = (selector, property, unstyled, pseudo) => async (page) => {
  const element = await page.locator(selector).first().elementHandle();
  await page.waitForFunction(
    ([own, name, plain, part]) => globalThis.getComputedStyle(own, part)[name] !== plain,
    [element, property, unstyled, pseudo],
  );
};

/** `settings` is what a manual action has to name. */
export const KINDS = {
  'UI kit': {
    '@coreui/angular': {
      head: "import { AlertComponent } from '@coreui/angular';",
      imports: 'AlertComponent',
      template: '<c-alert color="primary">Saved</c-alert>',
      check: styled('c-alert', 'backgroundColor', CLEAR),
    },
    '@clr/angular': {
      head: "import { ClarityModule } from '@clr/angular';",
      imports: 'ClarityModule',
      template:
        '<clr-alert><clr-alert-item><span class="alert-text">Saved</span></clr-alert-item></clr-alert>',
      check: styled('.alert', 'backgroundColor', CLEAR),
    },
    'carbon-components-angular': {
      head: "import { ButtonModule } from 'carbon-components-angular';",
      imports: 'ButtonModule',
      template: '<button cdsButton="primary">Save</button>',
      check: styled('.cds--btn', 'position', 'static'),
    },
  },
  'Web components': {
    '@shoelace-style/shoelace': {
      head: "import '@shoelace-style/shoelace/dist/components/button/button.js';",
      isCustomElement: true,
      template: '<sl-button variant="primary">Save</sl-button>',
      check: styled('sl-button button', 'backgroundColor', CLEAR),
    },
    '@ionic/angular': {
      head: "import { IonButton } from '@ionic/angular';",
      imports: 'IonButton',
      template: '<ion-button color="danger">Delete</ion-button>',
      check: styled('ion-button button', 'backgroundColor', CLEAR),
    },
  },
  'Suite with a theme': {
    '@syncfusion/ej2-angular-buttons': {
      head: "import { ButtonModule } from '@syncfusion/ej2-angular-buttons';",
      imports: 'ButtonModule',
      template: '<button ejs-button [isPrimary]="true">Save</button>',
      check: styled('.e-btn', 'cursor', 'default'),
    },
    'igniteui-angular': {
      head: "import { IgxBadgeComponent } from 'igniteui-angular/badge';",
      imports: 'IgxBadgeComponent',
      template: '<igx-badge value="8" type="error" />',
      check: styled('igx-badge', 'backgroundColor', CLEAR),
    },
  },
  'Component with stylesheets': {
    'ngx-toastr': {
      head: "import { ToastrService } from 'ngx-toastr';",
      template: `<button id="go" (click)="toastr.success('Saved')">Go</button>`,
      members: 'toastr = inject(ToastrService);',
      check: async (page) => {
        await page.locator('#go').click();
        await styled('.toast-success', 'backgroundColor', CLEAR)(page);
      },
    },
    'angular-calendar': {
      head: `import { CalendarMonthViewComponent, DateAdapter, provideCalendar } from 'angular-calendar';
        import { adapterFactory } from 'angular-calendar/date-adapters/date-fns';`,
      imports: 'CalendarMonthViewComponent',
      providers: 'provideCalendar({ provide: DateAdapter, useFactory: adapterFactory })',
      template: '<mwl-calendar-month-view [viewDate]="today" [events]="[]" />',
      members: 'today = new Date();',
      check: styled('.cal-cell-row', 'display', 'block'),
    },
    '@ctrl/ngx-emoji-mart': {
      head: "import { PickerComponent } from '@ctrl/ngx-emoji-mart';",
      imports: 'PickerComponent',
      template: '<emoji-mart title="Pick one" />',
      check: styled('.emoji-mart-anchors', 'display', 'block'),
    },
  },
  Provider: {
    'ngx-logger': {
      head: "import { NGXLogger } from 'ngx-logger';",
      template: '{{ text }}',
      members:
        "text = ''; constructor() { inject(NGXLogger).warn('Hello'); this.text = 'logged'; }",
      check: shows('logged'),
    },
    '@ng-idle/core': {
      head: "import { Idle } from '@ng-idle/core';",
      template: '{{ state() }}',
      members: `state = signal('');
        constructor() {
          const idle = inject(Idle);
          idle.setIdle(1);
          idle.onIdleStart.subscribe(() => this.state.set('gone idle'));
          idle.watch();
        }`,
      check: shows('gone idle'),
    },
    'angular-svg-icon': {
      head: "import { SvgIconComponent } from 'angular-svg-icon';",
      imports: 'SvgIconComponent',
      template: '<svg-icon src="dot.svg" />',
      files: {
        'public/dot.svg':
          '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle cx="4" cy="4" r="4"/></svg>',
      },
      check: has('svg-icon circle'),
    },
  },
  'Peer with a stylesheet': {
    'ng2-nouislider': {
      head: "import { NouisliderModule } from 'ng2-nouislider';",
      imports: 'NouisliderModule',
      template: '<nouislider [connect]="true" [min]="0" [max]="15" [(ngModel)]="range" />',
      members: 'range = [3, 7];',
      check: styled('.noUi-handle', 'position', 'static'),
    },
    '@ctrl/ngx-codemirror': {
      head: "import { CodemirrorModule } from '@ctrl/ngx-codemirror';",
      imports: 'CodemirrorModule',
      template: '<ngx-codemirror ngModel="typed" [options]="{ lineNumbers: true }" />',
      check: styled('.CodeMirror', 'position', 'static'),
    },
  },
  'Assets to copy': {
    '@tinymce/tinymce-angular': {
      head: "import { EditorComponent } from '@tinymce/tinymce-angular';",
      imports: 'EditorComponent',
      template: '<editor licenseKey="gpl" initialValue="typed" />',
      check: (page) => page.frameLocator('editor iframe').getByText('typed').waitFor(),
    },
    'ng2-pdfjs-viewer': {
      head: "import { PdfJsViewerModule } from 'ng2-pdfjs-viewer';",
      imports: 'PdfJsViewerModule',
      template: '<div style="height: 500px"><ng2-pdfjs-viewer pdfSrc="/sample.pdf" /></div>',
      files: { 'public/sample.pdf': PDF },
      check: (page) => page.frameLocator('iframe').locator('.page canvas').first().waitFor(),
    },
  },
  'Sign-in': {
    'keycloak-angular': {
      head: "import Keycloak from 'keycloak-js';",
      template: "{{ keycloak.authenticated ? 'signed in' : 'signed out' }}",
      members: 'keycloak = inject(Keycloak);',
      settings: 'clientId',
      check: shows('signed out'),
    },
    'angular-oauth2-oidc': {
      head: "import { OAuthService } from 'angular-oauth2-oidc';",
      template: "{{ oauth.hasValidAccessToken() ? 'signed in' : 'signed out' }}",
      members: 'oauth = inject(OAuthService);',
      check: shows('signed out'),
    },
    '@okta/okta-angular': {
      head: "import { AsyncPipe } from '@angular/common'; import { OktaAuthStateService } from '@okta/okta-angular';",
      imports: 'AsyncPipe',
      template: "{{ (okta.authState$ | async)?.isAuthenticated ? 'signed in' : 'signed out' }}",
      members: 'okta = inject(OktaAuthStateService);',
      settings: 'clientId',
      check: shows('signed out'),
    },
  },
  'No types of its own': {
    'file-saver': {
      head: "import { saveAs } from 'file-saver';",
      template: '<button id="go" (click)="save()">Save</button>',
      members: "save() { saveAs(new Blob(['Hello']), 'hello.txt'); }",
      check: (page) => Promise.all([page.waitForEvent('download'), page.locator('#go').click()]),
    },
    'crypto-js': {
      head: "import sha256 from 'crypto-js/sha256';",
      template: '{{ hash }}',
      members: "hash = sha256('abc').toString();",
      check: shows('ba7816bf'),
    },
    papaparse: {
      head: "import Papa from 'papaparse';",
      template: '{{ rows[1][0] }}',
      members: "rows = Papa.parse<string[]>('name\\nparsed').data;",
      check: shows('parsed'),
    },
  },
  'Only a stylesheet': {
    '@picocss/pico': {
      template: '<article>A card</article>',
      check: styled('article', 'boxShadow', 'none'),
    },
    'animate.css': {
      template: '<h1 class="animate__animated animate__bounce">Hello</h1>',
      check: styled('h1', 'animationName', 'none'),
    },
    'bootstrap-icons': {
      template: '<i class="bi bi-alarm"></i>',
      check: styled('.bi', 'content', 'none', '::before'),
    },
  },
  'Wrapper around a peer': {
    'highcharts-angular': {
      head: "import { HighchartsChartComponent } from 'highcharts-angular';",
      imports: 'HighchartsChartComponent',
      template: `<highcharts-chart [options]="{ series: [{ type: 'column', data: [1, 2] }] }" style="display: block; height: 400px" />`,
      check: has('.highcharts-series .highcharts-point'),
    },
    '@ckeditor/ckeditor5-angular': {
      head: `import { CKEditorModule } from '@ckeditor/ckeditor5-angular';
        import { Bold, ClassicEditor, Essentials, Paragraph } from 'ckeditor5';`,
      imports: 'CKEditorModule',
      template: '<ckeditor [editor]="editor" [config]="config" data="typed" />',
      members: `editor = ClassicEditor;
        config = { licenseKey: 'GPL', plugins: [Essentials, Paragraph, Bold], toolbar: ['bold'] };`,
      check: styled('.ck-toolbar', 'display', 'block'),
    },
  },
  'Nothing to wire': {
    'ngx-infinite-scroll': {
      head: "import { InfiniteScrollDirective } from 'ngx-infinite-scroll';",
      imports: 'InfiniteScrollDirective',
      template: `<div id="list" infiniteScroll [scrollWindow]="false" (scrolled)="state.set('wants more')" style="height: 100px; overflow: auto">
        <p style="height: 900px">Items</p></div>{{ state() }}`,
      members: "state = signal('');",
      check: async (page) => {
        await page.locator('#list').hover();
        await page.mouse.wheel(0, 900);
        await shows('wants more')(page);
      },
    },
    'angular-split': {
      head: "import { SplitAreaComponent, SplitComponent } from 'angular-split';",
      imports: 'SplitComponent, SplitAreaComponent',
      template:
        '<as-split style="height: 200px"><as-split-area [size]="30">A</as-split-area><as-split-area [size]="70">B</as-split-area></as-split>',
      check: styled('.as-split-gutter', 'cursor', 'auto'),
    },
  },
};
