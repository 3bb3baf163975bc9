import type { DocsEvent, FetchOptions } from '../commands/docs/options.js';
import { cacheLines, dependencyLines, fetchedLines, hitLines, progressLine } from './docs-lines.js';
import { runInteractively } from './interactive.js';
import type { Renderer } from './renderer.js';
import { printResult, type OutputFlags } from './output.js';

const PLAIN_LINE_MS = 5000;

export interface DocsFlags extends OutputFlags, FetchOptions {
  library?: string;
  limit?: string;
  verbose?: boolean;
}

function eventPrinter(renderer: Renderer): (event: DocsEvent) => void {
  let first: { library: string; done: number; time: number } | undefined;
  let lastLine = Date.now();
  return (event) => {
    if (event.type === 'warning') return renderer.notice(event.message);
    if (event.type === 'library') return renderer.say(fetchedLines(event.library));
    const { library, done, total } = event;
    const time = Date.now();
    // Cached pages arrive at once, so they are left out of the time estimate.
    if (first?.library !== library || time - first.time < 50) first = { library, done, time };
    if (done === first.done) return;
    const line = progressLine(
      library,
      done,
      total,
      (((time - first.time) / (done - first.done)) * (total - done)) / 1000,
    );
    if (renderer.status(line) || time - lastLine < PLAIN_LINE_MS) return;
    lastLine = time;
    renderer.say([line]);
  };
}

async function runFetch(isUpdate: boolean, libraries: string[], flags: DocsFlags): Promise<number> {
  const { fetchDocs, updateDocs } = await import('../commands/docs/fetch.js');
  return runInteractively(
    { ...flags, interactive: true },
    async ({ renderer, signal, prompts: { ask } }) => {
      const result = await (isUpdate ? updateDocs : fetchDocs)({
        ...flags,
        libraries,
        signal,
        ask,
        onEvent: eventPrinter(renderer),
      });
      renderer.say([]);
      return printResult(result, result.libraries.length === 0 ? ['Nothing to do.'] : [], flags);
    },
  );
}

async function runSkill(libraries: string[], flags: DocsFlags): Promise<number> {
  const { writeSkill } = await import('../commands/docs/write-skill.js');
  return runInteractively({ ...flags, interactive: true }, async ({ prompts: { ask } }) => {
    const result = await writeSkill({ ...flags, libraries, ask });
    const mention = result.agentsFile
      ? `${result.agentsFile} mentions it.`
      : 'To mention it in AGENTS.md, for agents that do not read skills, pass --agents-md.';
    return printResult(result, [`Wrote ${result.path}`, mention], flags);
  });
}

export async function runDocs(name: string, words: string[], flags: DocsFlags): Promise<number> {
  if (name === 'fetch' || name === 'update') return runFetch(name === 'update', words, flags);
  if (name === 'skill') return runSkill(words, flags);
  const { listDocs, searchDocs, showDocs } = await import('../commands/docs/list-search-show.js');
  if (name === 'show') {
    const result = await showDocs({ library: words.join('@') });
    return printResult(result, [result.text?.trimEnd() ?? ''], flags);
  }
  if (name === 'search') {
    const result = await searchDocs({
      ...flags,
      query: words.join(' '),
      libraries: flags.library === undefined ? [] : [flags.library],
    });
    return printResult(result, hitLines(result.results), flags);
  }
  const result = await listDocs({ ...flags, libraries: words });
  const lines = (flags.deps ? dependencyLines : cacheLines)(result.libraries);
  return printResult(
    result,
    [...lines, ...result.warnings.map((warning) => `▲ ${warning}`)],
    flags,
  );
}
