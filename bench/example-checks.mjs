// What a user should see on each catalog library's example page. These checks are independent of
// the proofs.
/* global document, getComputedStyle */
const CLEAR = 'rgba(0, 0, 0, 0)';
const ID_TOKEN = `e30.${Buffer.from('{"sub":"guest"}').toString('base64url')}.none`;

const click = (page, name) => page.getByRole('button', { name }).click();
const shows = (page, text) => page.locator('main').getByText(text).first().waitFor();
const mock = (page, url, json) =>
  page.route(url, (route) =>
    route.fulfill({ json, headers: { 'access-control-allow-origin': '*' } }),
  );

/** Waits until an element has another computed style than it would have without the library. */
const styled = (page, selector, property, unstyled) =>
  page.waitForFunction(
    ([query, name, plain]) => {
      const element = document.querySelector(`main ${query}`);
      return element && !plain.includes(getComputedStyle(element)[name]);
    },
    [selector, property, [unstyled].flat()],
  );
const hasButtonColor = (selector) => (page) =>
  styled(page, selector, 'backgroundColor', [CLEAR, 'rgb(239, 239, 239)']);

const hasChart = (page) =>
  page.waitForFunction(() => {
    const canvas = document.querySelector('main canvas');
    const { data = [] } =
      canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height) ?? {};
    // Axes and labels are grey.
    return (
      data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 1]) > 50).length > 1000
    );
  });

async function counts(page) {
  await click(page, 'Count: 0');
  await shows(page, 'Count: 1');
}

const sends = (page, button, isWanted) =>
  Promise.all([page.waitForRequest(isWanted), click(page, button)]);
const asksToSignIn = (page) =>
  sends(page, 'Sign in', (request) => request.url().includes('code_challenge='));

/** Libraries that can share an app, by the name of that app. */
export const APPS = {
  tailwind: {
    tailwind: (page) => styled(page, '[class*="p-"]', 'paddingTop', '0px'),
    daisyui: hasButtonColor('.btn'),
    spartan: hasButtonColor('button'),
  },
  themes: {
    material: async (page) => {
      await hasButtonColor('button')(page);
      await styled(page, '.mdc-notched-outline__leading', 'borderTopWidth', '0px');
    },
    primeng: async (page) => {
      await hasButtonColor('.p-button')(page);
      await click(page, 'Greet');
      await shows(page, 'Hello, Ada');
    },
    'ng-bootstrap': (page) => styled(page, '.alert', 'backgroundColor', CLEAR),
    markdown: (page) => page.locator('markdown strong').waitFor(),
  },
  kits: {
    'ng-zorro': hasButtonColor('.ant-btn'),
    'taiga-ui': hasButtonColor('button[data-appearance]'),
    quill: async (page) => {
      await styled(page, '.ql-toolbar', 'borderTopWidth', '0px');
      await page.locator('.ql-editor').pressSequentially('typed');
      await shows(page, 'typed');
    },
  },
  state: {
    'ngrx-store': counts,
    'ngrx-signals': counts,
    'tanstack-query': (page) => shows(page, /\w/),
    transloco: (page) => shows(page, /^Hello$/),
    'ngx-translate': (page) => shows(page, /^Hello$/),
    apollo: async (page) => {
      await mock(page, /graphql/, { data: { __typename: 'Query' } });
      await click(page, 'Ask the server');
      await shows(page, /^Query$/);
    },
  },
  pictures: {
    chartjs: hasChart,
    echarts: hasChart,
    'ag-grid': (page) => page.locator('[row-index="0"]', { hasText: 'Fiat' }).first().waitFor(),
    prismjs: (page) => styled(page, '.token.keyword', 'color', 'rgb(0, 0, 0)'),
    html2canvas: async (page) => {
      await click(page, 'Take a picture');
      await page.waitForFunction(() => document.querySelector('main img')?.naturalWidth >= 200);
    },
  },
  services: {
    auth0: asksToSignIn,
    oidc: async (page) => {
      const issuer = 'https://provider.invalid';
      await mock(page, /openid-configuration/, {
        issuer,
        authorization_endpoint: `${issuer}/in`,
      });
      await page.reload();
      await asksToSignIn(page);
    },
    firebase: async (page) => {
      const session = {
        idToken: ID_TOKEN,
        refreshToken: 'none',
        expiresIn: '3600',
        localId: 'guest',
      };
      await mock(page, /accounts:signUp/, session);
      await mock(page, /accounts:lookup/, { users: [{ localId: 'guest' }] });
      await sends(page, 'Save a note', (request) => request.url().includes('Firestore/Write'));
      await shows(page, 'Signed in as guest');
    },
    supabase: async (page) => {
      await mock(page, /rest\/v1\/todos/, [{ id: 1, title: 'Buy milk' }]);
      await click(page, 'Load the todos');
      await shows(page, 'Buy milk');
    },
    sentry: async (page) => {
      await mock(page, /envelope/, {});
      await sends(page, 'Send a message', (request) =>
        /Hello from the example/.test(request.postData()),
      );
    },
  },
  server: {
    ssr: async (page) => {
      const sent = await (await page.request.get(page.url())).text();
      if (!sent.includes('Rendered on the server'))
        throw new Error('The server did not render it.');
      await shows(page, 'Hydrated');
    },
    // Without a key, the flow can only get as far as asking for one.
    genkit: async (page) => {
      await click(page, 'Greet Ada');
      await shows(page, 'GEMINI_API_KEY');
    },
    pwa: async (page) => {
      await page.waitForFunction(() => navigator.serviceWorker.controller);
      await click(page, 'Check for an update');
      await shows(page, 'Up to date');
    },
    eslint: () => Promise.reject(new Error('A linter does nothing on a page.')),
  },
};

/** The settings that a user fills in after `add`. Each host is mocked, and none can exist. */
export const SETTINGS = {
  oidc: 'authority=https://provider.invalid',
  sentry: 'dsn=https://key@sentry.invalid/1',
};

/** The errors that a page is expected to log. */
export const EXPECTED_ERRORS = { genkit: /status of 400/, firebase: /Firestore|ERR_BLOCKED/ };
