import type { RecipeDefinition } from '../definition.js';
import { install } from '../steps.js';
import { ngrxGuides } from './docs-urls.js';
import { ngrxSignalsExample } from './examples.js';

export const ngrxSignals: RecipeDefinition = {
  name: 'ngrx-signals',
  package: '@ngrx/signals',
  summary: 'State in signal stores',
  versions: '>=19.0.0',
  docs: (version) => ngrxGuides(version, ['signals/install', 'signals/signal-store/index']),

  recipe: ({ packages }) => ({
    steps: install(packages),
    proof: {
      example: ngrxSignalsExample,
      uses: { '@ngrx/signals': ['patchState', 'signalStore', 'withMethods', 'withState'] },
      members: `store = inject(signalStore(
        { providedIn: 'root' },
        withState({ count: 41 }),
        withMethods((store) => ({ add: () => patchState(store, { count: store.count() + 1 }) })),
      ));`,
      template: '<button (click)="store.add()">{{ store.count() }}</button>',
      run: "host.querySelector('button').click();",
      expect: [{ selector: 'button', text: '42', says: "a store's method updates the view" }],
    },
  }),
};
