import type { RecipeDefinition } from '../definition.js';
import { appUses, install, provider } from '../steps.js';
import { ngrxGuides } from './docs-urls.js';
import { ngrxStoreExample } from './examples.js';

export const ngrxStore: RecipeDefinition = {
  name: 'ngrx-store',
  package: '@ngrx/store',
  summary: 'Global state with actions and reducers',
  versions: '>=19.0.0',
  isSetUp: appUses(['provideStore', 'StoreModule.forRoot']),
  docs: (version) =>
    ngrxGuides(version, ['store/install', 'store/index', 'store/actions', 'store/reducers']),

  recipe: ({ packages }) => ({
    steps: [...install(packages), provider('provideStore()', { '@ngrx/store': ['provideStore'] })],
    proof: {
      example: ngrxStoreExample,
      uses: { '@ngrx/store': ['Store'] },
      run: `const store = inject(Store);
        store.addReducer('proof', (count = 41, { type }) => (type === '[Proof] Add' ? count + 1 : count));
        store.dispatch({ type: '[Proof] Add' });
        return store.selectSignal((state) => state.proof)();`,
      expect: [{ selector: 'output', text: '42', says: 'an action changes the state' }],
    },
  }),
};
