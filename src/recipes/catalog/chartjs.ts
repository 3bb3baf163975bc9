import type { RecipeDefinition } from '../definition.js';
import { appUses, install, provider } from '../steps.js';

export const chartjs: RecipeDefinition = {
  name: 'chartjs',
  package: 'ng2-charts',
  summary: 'Charts with Chart.js',
  versions: '>=7.0.0',
  companions: () => ({ 'chart.js': '^4.0.0' }),
  isSetUp: appUses(/\bprovideCharts\(/),
  docs: () => ['https://www.chartjs.org/docs/latest/getting-started/integration.html'],

  recipe: ({ packages }) => ({
    steps: [
      ...install(packages),
      provider('provideCharts(withDefaultRegisterables())', {
        'ng2-charts': ['provideCharts', 'withDefaultRegisterables'],
      }),
    ],
    proof: {
      imports: { 'ng2-charts': ['BaseChartDirective'] },
      members:
        "data = { labels: ['Chart.js'], datasets: [{ label: 'Proof', data: [1], backgroundColor: '#e91e63' }] };",
      template:
        '<div style="width: 300px"><canvas baseChart type="bar" [data]="data"></canvas></div>',
      expect: [{ selector: 'canvas', paints: '#e91e63', says: 'a bar is drawn' }],
    },
  }),
};
