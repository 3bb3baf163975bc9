import { styled } from './user-components.js';

const CLEAR = 'rgba(0, 0, 0, 0)';

export const SECOND_TEN = {
  'ngx-pagination': {
    head: "import { NgxPaginationModule } from 'ngx-pagination';",
    imports: 'NgxPaginationModule',
    template: `@for (word of ['one', 'two'] | paginate: { itemsPerPage: 1, currentPage: at }; track word) { <p>{{ word }}</p> }
      <pagination-controls (pageChange)="at = $event" />`,
    members: 'at = 1;',
    check: async (page) => {
      await page.getByText('Next').click();
      await page.getByText('two').waitFor();
    },
  },
  'ngx-highlightjs': {
    head: "import { Highlight } from 'ngx-highlightjs';",
    imports: 'Highlight',
    template: '<pre><code highlight="const a = 1;" language="typescript"></code></pre>',
    check: (page) => styled(page, '.hljs-keyword', 'color', 'rgb(0, 0, 0)'),
  },
  'angularx-qrcode': {
    head: "import { QRCodeComponent } from 'angularx-qrcode';",
    imports: 'QRCodeComponent',
    template: '<qrcode qrdata="shop" [width]="128" />',
    check: (page) => page.locator('qrcode canvas').waitFor(),
  },
  '@ngxpert/hot-toast': {
    head: "import { HotToastService } from '@ngxpert/hot-toast';",
    template: `<button (click)="toast.success('Saved')">Go</button>`,
    members: 'toast = inject(HotToastService);',
    check: async (page) => {
      await page.getByText('Go').click();
      await styled(page, '.hot-toast-bar-base', 'backgroundColor', CLEAR);
    },
  },
  'ngx-skeleton-loader': {
    head: "import { NgxSkeletonLoaderComponent } from 'ngx-skeleton-loader';",
    imports: 'NgxSkeletonLoaderComponent',
    template: '<ngx-skeleton-loader [count]="2" />',
    check: (page) => styled(page, '.skeleton-loader', 'backgroundColor', CLEAR),
  },
  '@bluehalo/ngx-leaflet': {
    head: "import { LeafletDirective } from '@bluehalo/ngx-leaflet'; import { latLng } from 'leaflet';",
    imports: 'LeafletDirective',
    template: '<div style="height: 300px" leaflet [leafletOptions]="options"></div>',
    members: 'options = { zoom: 5, center: latLng(46, 8) };',
    check: (page) => styled(page, '.leaflet-pane', 'position', 'static'),
  },
  'ng-apexcharts': {
    head: "import { ChartComponent } from 'ng-apexcharts';",
    imports: 'ChartComponent',
    template: `<apx-chart [series]="[{ data: [1, 2] }]" [chart]="{ type: 'bar', height: 200 }" />`,
    check: (page) => page.locator('.apexcharts-bar-area').last().waitFor(),
  },
  '@swimlane/ngx-datatable': {
    head: "import { DatatableComponent } from '@swimlane/ngx-datatable';",
    imports: 'DatatableComponent',
    template: `<ngx-datatable [rows]="[{ name: 'Ada' }]" [columns]="[{ prop: 'name' }]" />`,
    check: (page) => page.getByText('Ada').waitFor(),
  },
  '@fullcalendar/angular': {
    head: `import { FullCalendarModule } from '@fullcalendar/angular';
      import theme from '@fullcalendar/angular/themes/monarch';
      import dayGrid from '@fullcalendar/angular/daygrid';`,
    imports: 'FullCalendarModule',
    template: '<full-calendar [options]="options" />',
    members: "options = { initialView: 'dayGridMonth', plugins: [theme, dayGrid] };",
    check: (page) => styled(page, '[role=row]', 'display', 'block'),
  },
  'ngx-color-picker': {
    head: "import { ColorPickerDirective } from 'ngx-color-picker';",
    imports: 'ColorPickerDirective',
    template: '<input [(colorPicker)]="colour" />',
    members: "colour = '#ff0000';",
    check: async (page) => {
      await page.locator('input').click();
      await page.locator('.color-picker .hue').waitFor();
    },
  },
};
