// The first example in a library's reference, for libraries whose proof is not typical usage.
// Each example is rendered in the user's app, so it calls a back end only on a click.
import type { ExampleInput, Imports } from '../schema.js';

export const agGridExample = (path: string): ExampleInput => ({
  imports: { [path]: ['AgGridAngular'] },
  uses: { 'ag-grid-community': ['ColDef'] },
  template:
    '<ag-grid-angular [rowData]="cars" [columnDefs]="columns" style="display: block; height: 200px" />',
  members: `
    protected readonly cars = [
      { make: 'Volvo', price: 48000 },
      { make: 'Fiat', price: 16000 },
    ];
    protected readonly columns: ColDef[] = [{ field: 'make' }, { field: 'price', sort: 'asc' }];`,
});

export const apolloExample: ExampleInput = {
  uses: { '@angular/core': ['inject', 'signal'], 'apollo-angular': ['Apollo', 'gql'] },
  declarations: `
    // Every GraphQL server answers this query. Put your own fields in its place.
    const ROOT_TYPE = gql\`
      query RootType {
        __typename
      }
    \`;`,
  template: `
    <button (click)="load()">Ask the server</button>
    <p>{{ answer() }}</p>`,
  members: `
    private readonly apollo = inject(Apollo);
    protected readonly answer = signal('');

    protected load(): void {
      this.apollo.query<{ __typename: string }>({ query: ROOT_TYPE }).subscribe({
        next: ({ data }) => this.answer.set(data?.__typename ?? ''),
        error: (error: Error) => this.answer.set(error.message),
      });
    }`,
};

export const auth0Example: ExampleInput = {
  imports: { '@angular/common': ['AsyncPipe'] },
  uses: { '@angular/core': ['inject'], '@auth0/auth0-angular': ['AuthService'] },
  template: `
    @if (auth.user$ | async; as user) {
      <p>Signed in as {{ user.name }}</p>
      <button (click)="auth.logout()">Sign out</button>
    } @else {
      <button (click)="auth.loginWithRedirect()">Sign in</button>
    }`,
  members: 'protected readonly auth = inject(AuthService);',
};

export const firebaseExample = (
  from: string,
  tokens: Imports,
  [auth, store]: [string, string],
): ExampleInput => ({
  uses: {
    '@angular/core': ['inject', 'signal'],
    ...tokens,
    [`${from}/auth`]: ['signInAnonymously', ...(tokens[`${from}/auth`] ?? [])],
    [`${from}/firestore`]: ['doc', 'setDoc', ...(tokens[`${from}/firestore`] ?? [])],
  },
  template: `
    <button (click)="save()">Save a note as a guest</button>
    <p>{{ status() }}</p>`,
  members: `
    private readonly auth = inject(${auth});
    private readonly firestore = inject(${store});
    protected readonly status = signal('');

    protected async save(): Promise<void> {
      const { user } = await signInAnonymously(this.auth);
      this.status.set('Signed in as ' + user.uid);
      await setDoc(doc(this.firestore, 'notes', user.uid), { text: 'Hello' });
      this.status.set('Saved');
    }`,
});

export const genkitExample = (route: string): ExampleInput => ({
  uses: { '@angular/core': ['signal'] },
  template: `
    <button (click)="greet('Ada')">Greet Ada</button>
    <p>{{ greeting() }}</p>`,
  members: `
    protected readonly greeting = signal('');

    // The flow runs on the server, which alone has the key.
    protected async greet(name: string): Promise<void> {
      const response = await fetch('${route}', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ data: { name } }),
      });
      const { result, message } = await response.json();
      this.greeting.set(response.ok ? result : message);
    }`,
});

export const html2canvasExample = (path: string): ExampleInput => ({
  uses: { '@angular/core': ['signal'], [path]: ['capture'] },
  template: `
    <p #card style="width: 200px; background: pink">A card to keep</p>
    <button (click)="takePicture(card)">Take a picture</button>
    @if (picture()) {
      <img [src]="picture()" alt="The card" />
    }`,
  members: `
    protected readonly picture = signal('');

    protected async takePicture(element: HTMLElement): Promise<void> {
      const canvas = await capture(element);
      this.picture.set(canvas.toDataURL());
    }`,
});

export const ngrxSignalsExample: ExampleInput = {
  uses: {
    '@angular/core': ['inject'],
    '@ngrx/signals': ['patchState', 'signalStore', 'withMethods', 'withState'],
  },
  declarations: `
    const CounterStore = signalStore(
      { providedIn: 'root' },
      withState({ count: 0 }),
      withMethods((store) => ({
        increment: () => patchState(store, ({ count }) => ({ count: count + 1 })),
      })),
    );`,
  template: '<button (click)="store.increment()">Count: {{ store.count() }}</button>',
  members: 'protected readonly store = inject(CounterStore);',
};

export const ngrxStoreExample: ExampleInput = {
  uses: {
    '@angular/core': ['inject'],
    '@ngrx/store': ['createAction', 'createFeatureSelector', 'createReducer', 'on', 'Store'],
  },
  declarations: `
    const incremented = createAction('[Example] Incremented');
    const countReducer = createReducer(
      0,
      on(incremented, (count) => count + 1),
    );
    const selectCount = createFeatureSelector<number>('exampleCount');`,
  template: '<button (click)="increment()">Count: {{ count() }}</button>',
  members: `
    private readonly store = inject(Store);
    protected readonly count = this.store.selectSignal(selectCount);

    constructor() {
      // To keep it, put provideState('exampleCount', countReducer) in a route's providers instead.
      this.store.addReducer('exampleCount', countReducer);
    }

    protected increment(): void {
      this.store.dispatch(incremented());
    }`,
};

/** The key if it is safe to put in a template, or else a default. */
function plainKey(key: string | undefined): string {
  return key !== undefined && /^[\p{L}\p{N}_. -]+$/u.test(key) ? key : 'hello';
}

export const ngxTranslateExample = (key: string | undefined): ExampleInput => ({
  imports: { '@ngx-translate/core': ['TranslatePipe'] },
  uses: { '@angular/core': ['inject'], '@ngx-translate/core': ['TranslateService'] },
  template: `<p>{{ '${plainKey(key)}' | translate }}</p>`,
  members: `
    private readonly translate = inject(TranslateService);

    switchTo(language: string): void {
      this.translate.use(language);
    }`,
});

export const oidcExample: ExampleInput = {
  imports: { '@angular/common': ['AsyncPipe'] },
  uses: { '@angular/core': ['inject'], 'angular-auth-oidc-client': ['OidcSecurityService'] },
  template: `
    @if ((oidc.isAuthenticated$ | async)?.isAuthenticated) {
      <button (click)="oidc.logoff().subscribe()">Sign out</button>
    } @else {
      <button (click)="oidc.authorize()">Sign in</button>
    }`,
  members: 'protected readonly oidc = inject(OidcSecurityService);',
};

export const primengExample: ExampleInput = {
  imports: { 'primeng/button': ['ButtonDirective'], 'primeng/inputtext': ['InputText'] },
  uses: { '@angular/core': ['signal'] },
  template: `
    <input pInputText #name aria-label="Name" value="Ada" />
    <button pButton (click)="greeting.set('Hello, ' + name.value)">Greet</button>
    <p>{{ greeting() }}</p>`,
  members: "protected readonly greeting = signal('');",
};

export const prismjsExample = (path: string): ExampleInput => ({
  uses: { '@angular/core': ['afterNextRender', 'signal'], [path]: ['highlight'] },
  template: '<pre class="language-ts"><code class="language-ts" [innerHTML]="html()"></code></pre>',
  members: `
    protected readonly html = signal('');

    constructor() {
      afterNextRender(async () => {
        this.html.set(await highlight('const answer: number = 42;', 'typescript'));
      });
    }`,
});

export const pwaExample: ExampleInput = {
  uses: { '@angular/core': ['inject', 'signal'], '@angular/service-worker': ['SwUpdate'] },
  template: `
    <button (click)="check()">Check for an update</button>
    <p>{{ status() }}</p>`,
  members: `
    private readonly updates = inject(SwUpdate);
    protected readonly status = signal('');

    protected async check(): Promise<void> {
      if (!this.updates.isEnabled) return this.status.set('It runs only in a production build.');
      const isNew = await this.updates.checkForUpdate();
      this.status.set(isNew ? 'Reload to get the new version.' : 'Up to date.');
    }`,
};

export const sentryExample: ExampleInput = {
  uses: { '@sentry/angular': ['captureMessage'] },
  template: `
    <button (click)="report()">Send a message</button>
    <button (click)="fail()">Throw an error</button>`,
  members: `
    protected report(): void {
      captureMessage('Hello from the example');
    }

    // An uncaught error is reported with no call of yours.
    protected fail(): void {
      throw new Error('Thrown by the example');
    }`,
};

export const spartanExample = (alias: string): ExampleInput => ({
  imports: { [`${alias}/button`]: ['HlmButton'] },
  template: `
    <button hlmBtn>Save</button>
    <button hlmBtn variant="outline">Cancel</button>`,
});

export const ssrExample: ExampleInput = {
  uses: { '@angular/core': ['afterNextRender', 'signal'] },
  template: '<p>{{ status() }}</p>',
  members: `
    protected readonly status = signal('Rendered on the server');

    constructor() {
      // A server has no window. This callback runs only in the browser.
      afterNextRender(() => this.status.set('Hydrated at ' + window.innerWidth + 'px'));
    }`,
};

export const supabaseExample = (path: string): ExampleInput => ({
  uses: { '@angular/core': ['inject', 'signal'], [path]: ['SUPABASE'] },
  template: `
    <button (click)="load()">Load the todos</button>
    @for (todo of todos(); track todo.id) {
      <p>{{ todo.title }}</p>
    }`,
  members: `
    private readonly supabase = inject(SUPABASE);
    protected readonly todos = signal<{ id: number; title: string }[]>([]);

    // Name one of your own tables here.
    protected async load(): Promise<void> {
      const { data, error } = await this.supabase.from('todos').select('id, title');
      if (error) throw error;
      this.todos.set(data);
    }`,
});

export const translocoExample = (key: string | undefined): ExampleInput => ({
  imports: { '@jsverse/transloco': ['TranslocoPipe'] },
  uses: { '@angular/core': ['inject'], '@jsverse/transloco': ['TranslocoService'] },
  template: `<p>{{ '${plainKey(key)}' | transloco }}</p>`,
  members: `
    private readonly transloco = inject(TranslocoService);

    switchTo(language: string): void {
      this.transloco.setActiveLang(language);
    }`,
});
