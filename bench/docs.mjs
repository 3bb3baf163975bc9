// Measures the docs commands, through the binary, against generated sites on loopback.
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { CHECKOUT } from '../scripts/lib/commands.mjs';
import { markdownPage, htmlPage } from './pages.mjs';

const LATENCY_MS = 20;
const scratch = mkdtempSync(join(tmpdir(), 'fam-bench-'));
const peaks = join(scratch, 'peaks');
const rows = [];

async function serve(answer) {
  const site = { requests: 0, pageRequests: 0 };
  const server = createServer((request, response) => {
    site.requests++;
    if (/^\/docs\/page-\d+$/.test(request.url)) site.pageRequests++;
    const [type, body] = answer(request.url, site.url) ?? [];
    const send = () =>
      response.writeHead(body ? 200 : 404, { 'content-type': type ?? 'text/plain' }).end(body);
    setTimeout(send, LATENCY_MS);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  server.unref();
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}` });
}

function siteOf(count, revised = new Set()) {
  return serve((path, origin) => {
    const at = Number(/^\/docs\/page-(\d+)$/.exec(path)?.[1]);
    if (at < count) return ['text/html', htmlPage(at, count, revised.has(at))];
    if (path !== '/sitemap.xml') return undefined;
    const entry = (_, page) =>
      `<url><loc>${origin}/docs/page-${page}</loc><lastmod>2026-0${revised.has(page) ? 2 : 1}-01</lastmod></url>`;
    return ['application/xml', `<urlset>${Array.from({ length: count }, entry).join('')}</urlset>`];
  });
}

/** Each process writes its peak memory periodically, because a child is killed without warning. */
const PEAK_WRITER = `import { appendFileSync } from 'node:fs';
const note = () => appendFileSync(${JSON.stringify(peaks)}, process.pid + ' ' + process.resourceUsage().maxRSS + '\\n');
setInterval(note, 250).unref();
process.on('exit', note);`;
writeFileSync(join(scratch, 'peak.mjs'), PEAK_WRITER);

async function docs(home, site, ...args) {
  writeFileSync(peaks, '');
  Object.assign(site, { requests: 0, pageRequests: 0 });
  const env = {
    FAM_INTEGRATE_HOME: join(scratch, home),
    NODE_OPTIONS: `--import ${pathToFileURL(join(scratch, 'peak.mjs'))}`,
    NO_PROXY: '127.0.0.1',
  };
  const bin = join(CHECKOUT, 'dist/src/cli/bin.js');
  const { stdout, durationMs } = await execa(process.execPath, [bin, 'docs', ...args, '--json'], {
    env,
    cwd: scratch,
  });
  const byProcess = new Map(
    readFileSync(peaks, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' ')),
  );
  const megabytes = [...byProcess.values()].reduce((sum, kilobytes) => sum + kilobytes / 1024, 0);
  return { ...JSON.parse(stdout), seconds: durationMs / 1000, megabytes, ...site };
}

async function fetchAll(home, site, pages, ...flags) {
  const run = await docs(
    home,
    site,
    'fetch',
    'acme-ui@1.0.0',
    '--url',
    `${site.url}/docs/page-0`,
    '--allow-private-hosts',
    ...flags,
  );
  if (run.libraries[0].pages !== pages)
    throw new Error(`Read ${run.libraries[0].pages} of ${pages} pages.`);
  return run;
}

async function median(measure) {
  const times = [];
  for (let turn = 0; turn < 5; turn++) times.push((await measure(turn)).seconds);
  return times.sort((a, b) => a - b)[2];
}

function report(what, value, limit, unit = '') {
  rows.push({
    what,
    measured: `${Number(value.toFixed(2))}${unit}`,
    target: `${limit}${unit}`,
    met: value <= limit,
  });
}

try {
  const revised = new Set();
  const site = await siteOf(234, revised);
  report('234 pages at the default rate', (await fetchAll('usual', site, 234)).seconds, 60, ' s');
  report('requests with a warm cache', (await fetchAll('usual', site, 234)).requests, 0);
  for (let page = 0; page < 12; page++) revised.add(page * 19 + 3);
  const update = await docs('usual', site, 'update', 'acme-ui', '--allow-private-hosts');
  if (update.libraries[0].changes.changed.length !== 12)
    throw new Error('The update missed a change.');
  report('page requests for 12 changes', update.pageRequests, 12);

  const full = Array.from({ length: 100 }, (_, at) => markdownPage(at)).join('\n');
  const files = { '/llms.txt': '# Acme UI\n\n- [Start](/docs/page-0)', '/llms-full.txt': full };
  const forModels = await serve((path) => files[path] && ['text/plain', files[path]]);
  const flags = ['fetch', 'acme-ui@1.0.0', '--url', forModels.url, '--allow-private-hosts'];
  report(
    "an llms.txt site's reference",
    await median((turn) => docs(`llms-${turn}`, forModels, ...flags)),
    1,
    ' s',
  );

  const fast = ['--delay', '0', '--max-pages', '5000'];
  const small = await fetchAll('small', await siteOf(500), 500, ...fast);
  const large = await fetchAll('large', await siteOf(5000), 5000, ...fast);
  console.log(
    `Without a pause: 500 pages in ${small.seconds.toFixed(1)} s, 5,000 in ${large.seconds.toFixed(1)} s.`,
  );
  report('time a page, 5,000 against 500', large.seconds / 10 / small.seconds, 1.2);
  report('peak memory of all processes, 5,000 pages', large.megabytes, 400, ' MB');
  report(
    'a search over them',
    await median(() => docs('large', {}, 'search', 'configure the theme provider')),
    1,
    ' s',
  );
  console.table(rows);
  process.exitCode = rows.every(({ met }) => met) ? 0 : 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
