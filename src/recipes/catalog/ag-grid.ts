import type { RecipeDefinition } from '../definition.js';
import { appFile, file, install } from '../steps.js';
import { agGridExample } from './examples.js';

const GRID = `
import { AllCommunityModule, ModuleRegistry } from 'ag-grid-community';

// Import the grid from this file, in a lazy route: it is too large for the initial bundle.
ModuleRegistry.registerModules([AllCommunityModule]);

export { AgGridAngular } from 'ag-grid-angular';
`;

export const agGrid: RecipeDefinition = {
  name: 'ag-grid',
  package: 'ag-grid-angular',
  summary: 'Data grid',
  versions: '>=33.0.0',
  lockstep: ['ag-grid-community'],
  docs: (version) =>
    ['getting-started', 'modules'].map(
      (page) => `https://www.ag-grid.com/archive/${version}/angular-data-grid/${page}/`,
    ),

  recipe: ({ workspace, packages }) => {
    const path = appFile(workspace, 'ag-grid.ts');
    return {
      steps: [...install(packages), file(path, GRID)],
      notes: [
        `Import AgGridAngular from ${path.slice(2)}, in a lazy route: that registers its modules.`,
      ],
      proof: {
        example: agGridExample(path),
        imports: { [path]: ['AgGridAngular'] },
        members: `rows = [{ name: 'Second kept' }, { name: 'Dropped' }, { name: 'First kept' }];
          columns = [{ field: 'name', sort: 'asc' }];`,
        template:
          '<ag-grid-angular quickFilterText="kept" [rowData]="rows" [columnDefs]="$any(columns)" style="display: block; height: 150px" />',
        expect: [
          {
            selector: '[row-index="0"] .ag-cell',
            text: 'First',
            says: 'rows are sorted and filtered',
          },
        ],
      },
    };
  },
};
