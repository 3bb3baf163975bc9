import type { SearchHit } from '../docs/search/search.js';
import type { ListedDocs } from '../commands/docs/list-search-show.js';
import type { FetchedDocs } from '../commands/docs/options.js';

const BAR_WIDTH = 20;
const MAX_SHOWN = 5;

function counted(count: number, thing: string): string {
  return `${count} ${thing}${count === 1 ? '' : 's'}`;
}

function table(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, at) =>
    Math.max(...rows.map((row) => row[at]?.length ?? 0)),
  );
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function progressLine(
  library: string,
  done: number,
  total: number,
  secondsLeft: number,
): string {
  const filled = Math.round((BAR_WIDTH * done) / Math.max(total, 1));
  const left =
    secondsLeft < 90 ? `${Math.ceil(secondsLeft)}s` : `${Math.round(secondsLeft / 60)} min`;
  return `${library} ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${done}/${total} pages, ${left} left`;
}

export function fetchedLines({
  name,
  version,
  status,
  pages,
  skipped,
  quality,
  changes,
  method,
  reference,
  requiredBy,
  framework,
  complete,
  skill,
  error,
}: FetchedDocs): string[] {
  if (error)
    return [
      `✖ ${name} ${version}`,
      ...[...error.message.split('\n'), error.hint].map((line) => `  ${line}`),
    ];
  const reasons = new Map<string, number>();
  for (const { reason } of skipped) {
    const kind = reason.replace(/ https?:[^\s,]+/, ' another');
    reasons.set(kind, (reasons.get(kind) ?? 0) + 1);
  }
  const facts = [
    status,
    `${counted(pages, 'page')} from ${method}`,
    ...(framework ? [framework] : []),
    `quality ${quality?.score}`,
    ...(complete === false ? ['incomplete'] : []),
    ...(requiredBy ? [`needed by ${requiredBy}`] : []),
  ];
  const details = [
    ...Object.entries(changes ?? {}).flatMap(([kind, urls]) =>
      urls.length === 0
        ? []
        : [
            `${urls.length} ${kind}:`,
            ...urls.slice(0, MAX_SHOWN).map((url) => `  ${url}`),
            ...(urls.length > MAX_SHOWN ? ['  …'] : []),
          ],
    ),
    ...(quality?.causes ?? []).slice(0, 3).map((cause) => `quality: ${cause}`),
    ...[...reasons]
      .sort(([, a], [, b]) => b - a)
      .slice(0, MAX_SHOWN)
      .map(([reason, count]) => `${count} skipped: ${reason}`),
  ];
  return [
    `◆ ${name} ${version}  ${facts.join(' · ')}`,
    ...[...(status === 'cached' ? [] : details), reference, ...(skill ? [skill] : [])].map(
      (line) => `  ${line}`,
    ),
  ];
}

function detailLines({ details, directory }: ListedDocs): string[] {
  if (!details) return [];
  const { source, method, framework, describes, complete, bytes, skipped, causes } = details;
  return table([
    ['source', [source, `by ${method}`, framework].filter(Boolean).join(' · ')],
    ['describes', describes ?? "the site's current version when it was read"],
    [
      'size',
      `${Math.ceil(bytes / 1000)} kB · ${complete ? 'complete' : 'incomplete'} · ${skipped} skipped`,
    ],
    ...causes.map((cause) => ['quality', cause]),
    ['folder', directory ?? ''],
  ]).map((line) => `  ${line}`);
}

export function cacheLines(libraries: ListedDocs[]): string[] {
  if (libraries.length === 0)
    return ['The cache is empty. To fill it: fam-integrate docs fetch LIBRARY'];
  return table(
    libraries.map(({ name, version = '', pages = 0, quality, fetched = '' }) => [
      name,
      version,
      counted(pages, 'page'),
      `quality ${quality}`,
      fetched.slice(0, 10),
    ]),
  ).flatMap((row, at) => [row, ...detailLines(libraries[at] as ListedDocs)]);
}

export function dependencyLines(libraries: ListedDocs[]): string[] {
  if (libraries.length === 0) return ['The project has no dependencies.'];
  const rows = table(
    libraries.map(({ name, version = '?', status = '', cachedVersion }) => [
      name,
      version,
      status,
      cachedVersion && status !== 'exact' ? `(has ${cachedVersion})` : '',
    ]),
  );
  return rows.flatMap((row, at) => [
    row,
    ...detailLines(libraries[at] as ListedDocs),
    ...(libraries[at]?.command ? [`  ${libraries[at].command}`] : []),
  ]);
}

export function hitLines(results: SearchHit[]): string[] {
  if (results.length === 0) return ['Nothing in the cache matches.'];
  return results.flatMap(({ library, version, title, heading, url, excerpt }, at) => [
    `${at + 1}. ${[...new Set([title, heading])].filter(Boolean).join(' › ')}  (${library} ${version})`,
    ...(url === title ? [] : [`   ${url}`]),
    `   > ${excerpt}`,
    '',
  ]);
}
