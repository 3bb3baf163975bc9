import { LOAD_OPTION, type RecipeDefinition } from '../definition.js';
import type { Imports, ProofInput } from '../schema.js';
import { appFile, appUses, file, install, provider } from '../steps.js';

const CHARTS = `
import { Chart, registerables } from 'chart.js';

// Import the directive from this file, so that Chart.js loads with the first page that has a chart.
Chart.register(...registerables);

export { BaseChartDirective } from 'ng2-charts';
`;

const isProvided = appUses(['provideCharts']);

function proof(imports: Imports): ProofInput {
  return {
    imports,
    members:
      "data = { labels: ['Chart.js'], datasets: [{ label: 'Proof', data: [1], backgroundColor: '#e91e63' }] };",
    template:
      '<div style="width: 300px"><canvas baseChart type="bar" [data]="data"></canvas></div>',
    expect: [{ selector: 'canvas', paints: '#e91e63', says: 'a bar is drawn' }],
  };
}

export const chartjs: RecipeDefinition = {
  name: 'chartjs',
  package: 'ng2-charts',
  summary: 'Charts with Chart.js',
  versions: '>=7.0.0',
  companions: () => ({ 'chart.js': '^4.0.0' }),
  options: LOAD_OPTION,
  isSetUp: isProvided,
  docs: () => ['https://www.chartjs.org/docs/latest/getting-started/integration.html'],

  recipe: ({ workspace, packages, options }) => {
    if (options.load === 'at-start' || isProvided(workspace)) {
      const atRoot = provider('provideCharts(withDefaultRegisterables())', {
        'ng2-charts': ['provideCharts', 'withDefaultRegisterables'],
      });
      return {
        steps: [...install(packages), atRoot],
        proof: proof({ 'ng2-charts': ['BaseChartDirective'] }),
      };
    }
    const path = appFile(workspace, 'chartjs.ts');
    return {
      steps: [...install(packages), file(path, CHARTS)],
      notes: [
        `Import BaseChartDirective from ${path.slice(2)}, not from ng2-charts: that registers the chart types, and keeps them out of the initial bundle.`,
      ],
      proof: proof({ [path]: ['BaseChartDirective'] }),
    };
  },
};
