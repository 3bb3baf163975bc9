import { expect, test } from 'vitest';
import { fetched, links, page, site, withOwnHome } from '../support/docs.js';

withOwnHome();

const WORDS = `<p>${'Acme UI draws charts for Angular apps, as this page says at length. '.repeat(4)}</p>`;
const scripted = () => ({
  '/': page('Home', `${WORDS}<div id="guide">Loading…</div><script src="/main.js"></script>`),
  '/main.js': `document.querySelector('#guide').innerHTML = '<h2>Late</h2>${WORDS}';
    document.body.insertAdjacentHTML('afterbegin', '<nav>${links('/a.md')}</nav>');`,
  '/a.md': '# A',
});

test('reads the content and the menu that a script adds, also where it failed the time before', async () => {
  const server = await site({ ...scripted(), '/main.js': { status: 503 } });
  const first = await fetched(server);
  expect([first.paths, first.complete]).toEqual([['/'], false]);
  Object.assign(server.routes, scripted());
  const docs = await fetched(server);
  expect([docs.paths, docs.complete]).toEqual([['/', '/a.md'], true]);
  expect(docs.texts['/']).toContain('## Late');
});

test('without a browser, the score says that a part is missing', async () => {
  const { quality } = await fetched(await site(scripted()), '/', { browser: '/no/such/browser' });
  expect(quality.score).toBeLessThan(50);
  expect(quality.causes.join()).toContain('a script loads is missing');
});

test('a menu of buttons lowers the score', async () => {
  const menu = `<nav>${'<button>Chapter</button>'.repeat(5)}</nav>`;
  const { quality } = await fetched(await site({ '/': page('Home', WORDS + menu) }));
  expect([quality.score, quality.causes[0]]).toEqual([
    60,
    expect.stringContaining('menu has no links'),
  ]);
});

test('reads the routes of an app whose 404.html hands them over, but not its own error view', async () => {
  const shell = '<!doctype html><app-root></app-root><script src="/main.js"></script>';
  const server = await site({
    '/app/': shell,
    '/main.js': `history.replaceState(null, '', sessionStorage.route);
      const title = location.pathname.endsWith('gone') ? 'Sorry, no such page (404)' : location.pathname;
      document.querySelector('app-root').innerHTML = '<main><h1>' + title + '</h1>${WORDS}${links('/app/gone')}</main>';`,
    '*': {
      status: 404,
      body: "<script>sessionStorage.route = location.pathname; location.replace('/app/');</script>",
    },
  });
  const { paths, reasons } = await fetched(server, '/app/install');
  expect([paths, reasons['/app/gone']]).toEqual([['/app/install'], 'the site answered HTTP 404']);
});
