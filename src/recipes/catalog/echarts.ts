import type { RecipeDefinition } from '../definition.js';
import { appFile, appUses, file, install, provider } from '../steps.js';

const BUILD = `
import { BarChart, LineChart, PieChart } from 'echarts/charts';
import { GridComponent, LegendComponent, TitleComponent, TooltipComponent } from 'echarts/components';
import { use } from 'echarts/core';
import { CanvasRenderer } from 'echarts/renderers';

// This file loads with the first chart. Add the parts that your charts need.
use([BarChart, LineChart, PieChart]);
use([GridComponent, LegendComponent, TitleComponent, TooltipComponent, CanvasRenderer]);

export { init } from 'echarts/core';
`;

export const echarts: RecipeDefinition = {
  name: 'echarts',
  package: 'ngx-echarts',
  summary: 'Charts with Apache ECharts',
  followsAngular: true,
  companions: () => ({ echarts: '>=5.0.0' }),
  isSetUp: appUses(['provideEchartsCore', 'NgxEchartsModule.forRoot']),
  docs: () => ['https://echarts.apache.org/handbook/en/basics/import/'],

  recipe: ({ workspace, packages }) => {
    const path = appFile(workspace, 'echarts.config.ts');
    return {
      steps: [
        ...install(packages),
        file(appFile(workspace, 'echarts.ts'), BUILD),
        file(path, "export const echartsConfig = { echarts: () => import('./echarts') };\n"),
        provider('provideEchartsCore(echartsConfig)', {
          'ngx-echarts': ['provideEchartsCore'],
          [path]: ['echartsConfig'],
        }),
      ],
      notes: [
        'Its directive needs a browser: in an app that renders on a server, put charts inside @defer.',
      ],
      proof: {
        imports: { 'ngx-echarts': ['NgxEchartsDirective'] },
        members:
          "options = { color: ['#e91e63'], xAxis: { data: ['ECharts'] }, yAxis: {}, series: [{ type: 'bar', data: [1] }] };",
        template: '<div echarts [options]="options" style="width: 300px; height: 220px"></div>',
        expect: [{ selector: 'canvas', paints: '#e91e63', says: 'a bar is drawn' }],
      },
    };
  },
};
