import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { site, withOwnHome } from '../support/docs.js';
import { bareWorkspace, folder } from '../support/files.js';
import { connect } from '../support/mcp.js';

withOwnHome();

const open = (cwd) =>
  connect(process.execPath, join(CHECKOUT, 'dist/src/cli/bin.js'), cwd, process.env);

test('offers thirteen tools with typed results, and lists, plans and reads in a workspace', async () => {
  const { client, call, progress } = await open(
    bareWorkspace({ 'POST_INSTALL_ACTIONS.md': '## acme\n- [ ] Get a key.' }),
  );
  const { tools } = await client.listTools();
  expect(tools.filter(({ outputSchema, description }) => outputSchema && description)).toHaveLength(
    13,
  );
  expect((await call('list')).structuredContent.libraries).toHaveLength(30);
  expect((await call('open_actions')).structuredContent.openActions).toEqual([
    { library: 'acme', what: 'Get a key.' },
  ]);

  const library = folder({
    'package.json': { name: 'acme', version: '1.0.0' },
    'README.md': '## Install\nCall us.',
  });
  expect(
    (await call('plan', { libraries: [library], offline: true })).structuredContent.libraries,
  ).toMatchObject([{ name: 'acme', status: 'planned' }]);
  expect(progress).toContain('plan');
  expect(
    (await call('read_reference', { library, offline: true })).structuredContent.text,
  ).toContain('> Call us.');
  expect(await call('plan', { libraries: ['auth'] })).toMatchObject({
    isError: true,
    structuredContent: { error: { code: 'choice-required' } },
  });
});

test('fetches, searches and reads docs outside a workspace', async () => {
  const [{ call }, { url }] = [
    await open(folder()),
    await site({ '/llms.txt': '# Acme\n## Theming\nUse a dark palette.' }),
  ];
  const fetched = await call('fetch_docs', {
    libraries: ['acme@1.0.0'],
    url: [url],
    allowPrivateHosts: true,
  });
  expect(fetched.structuredContent.libraries).toMatchObject([{ pages: 1 }]);
  expect((await call('search_docs', { query: 'palette' })).structuredContent.results).toMatchObject(
    [{ heading: 'Theming' }],
  );
  expect((await call('read_reference', { library: 'acme' })).structuredContent.text).toContain(
    'dark palette',
  );
});

test('says which tools only read, and which may destroy', async () => {
  const { tools } = await (await open(folder())).client.listTools();
  const having = (hint) =>
    tools.flatMap(({ name, annotations }) => (annotations[hint] ? name : [])).sort();
  expect(having('destructiveHint')).toEqual(['cancel_run', 'integrate', 'recover', 'remove']);
  expect(having('readOnlyHint')).toEqual([
    'doctor',
    'list',
    'open_actions',
    'plan',
    'read_reference',
    'run_result',
    'search_docs',
  ]);
  const { inputSchema } = tools.find(({ name }) => name === 'integrate');
  expect(Object.keys(inputSchema.properties)).toEqual(
    expect.arrayContaining(['route', 'tests', 'acceptChanges', 'storageState', 'allowBackend']),
  );
});

test('a run outlives its call and a time limit, and only a cancel ends it', async () => {
  const { client, call } = await open(folder());
  const ask = async (name, args, options) =>
    (await client.callTool({ name, arguments: args }, options)).structuredContent;
  /** A fetch of a site that answers only once it is told to. */
  const slowFetch = async (version) => {
    let answer;
    const told = new Promise((resolve) => (answer = resolve));
    const { url, hits } = await site({
      '/llms.txt': () => told.then(() => '# Acme\n## Theming\nUse a dark palette.'),
    });
    const args = { libraries: [`acme@${version}`], url: [url], allowPrivateHosts: true };
    return { answer, args, asked: () => hits.filter((hit) => hit.includes('/llms.txt')).length };
  };
  expect((await ask('run_result', {})).error.code).toBe('unknown-run');

  const first = await slowFetch('1.0.0');
  await expect(ask('fetch_docs', first.args, { timeout: 300 })).rejects.toThrow(/timed out/);
  const running = await ask('fetch_docs', { ...first.args, wait: 0 });
  expect(running).toMatchObject({
    ok: false,
    error: { code: 'still-running' },
    run: { id: 'fetch_docs-1' },
  });
  first.answer();
  expect((await call('run_result', { id: running.run.id })).structuredContent).toMatchObject({
    ok: true,
    libraries: [{ status: 'fetched', pages: 1 }],
  });
  expect(first.asked()).toBe(1);
  expect((await ask('fetch_docs', first.args)).libraries).toMatchObject([{ status: 'cached' }]);

  const second = await slowFetch('2.0.0');
  const { run } = await ask('fetch_docs', { ...second.args, wait: 0 });
  expect((await ask('cancel_run', { id: run.id })).error.code).toBe('interrupted');

  const [third, person] = [await slowFetch('3.0.0'), new AbortController()];
  const cancelled = ask('fetch_docs', third.args, { signal: person.signal });
  await vi.waitFor(() => expect(third.asked()).toBe(1), { timeout: 20_000 });
  person.abort('The user pressed Escape');
  await expect(cancelled).rejects.toThrow();
  expect((await ask('run_result', {})).error.code).toBe('interrupted');
});
