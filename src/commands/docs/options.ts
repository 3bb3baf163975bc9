import type { Quality } from '../../docs/cache/index-file.js';
import type { SkippedPage } from '../../docs/page.js';
import type { Question } from '../../prompts/question.js';
import { asIntegrateError } from '../../system/errors.js';
import { EXIT, type Failure } from '../../run/result.js';

export type DocsEvent =
  | { type: 'progress'; library: string; done: number; total: number }
  | { type: 'library'; library: FetchedDocs }
  | { type: 'warning'; message: string };

export interface DocsOptions {
  /** Each as `name` or `name@version`. */
  libraries?: readonly string[];
  cwd?: string;
  /** Select the project's dependencies, or the whole cache. */
  deps?: boolean;
  all?: boolean;
}

export interface SkillChoices {
  template?: string;
  /** The folder for SKILL.md. */
  output?: string;
  /** Whether to name the skill in AGENTS.md. If it is unset, `ask` is called. */
  agentsMd?: boolean;
  /** Called when a docs URL or the user's consent is needed. */
  ask?: (question: Question) => Promise<string>;
}

export interface FetchOptions extends DocsOptions, SkillChoices {
  /** Write a skill for each library that was asked for. */
  skill?: boolean;
  /** `LIB=URL`, or a plain URL with one library. */
  url?: readonly string[];
  maxPages?: number | string;
  /** Milliseconds between requests to one host. */
  delay?: number | string;
  /** Read everything again. */
  force?: boolean;
  offline?: boolean;
  allowPrivateHosts?: boolean;
  browser?: string;
  signal?: AbortSignal;
  onEvent?: (event: DocsEvent) => void;
}

/** Paths are absolute. */
export interface FetchedDocs {
  name: string;
  version: string;
  status: 'fetched' | 'updated' | 'unchanged' | 'cached' | 'failed';
  directory?: string;
  reference?: string;
  pages: number;
  skipped: SkippedPage[];
  /** How the pages were found. */
  method?: string;
  framework?: string;
  /** The release or line of releases that the pages describe. Absent for a site's current docs. */
  describes?: string;
  /** False where pages failed, or only a few were read. A later fetch asks for the rest. */
  complete?: boolean;
  /** The SKILL.md that was written for it. */
  skill?: string;
  quality?: Quality;
  /** The URLs of the pages that differ from the previous copy. */
  changes?: { added: string[]; changed: string[]; removed: string[] };
  /** The library whose docs name this one as a prerequisite. */
  requiredBy?: string;
  error?: Failure;
}

export type Outcome<Body> = Body & {
  schemaVersion: 1;
  ok: boolean;
  exitCode: number;
  error?: Failure;
};

export function failureOf(error: unknown): Failure {
  const { code, message, hint } = asIntegrateError(error);
  return { code, message, hint };
}

/** Runs `fill` on the body, and turns its return value or its error into a result. */
export async function outcomeOf<Body extends object>(
  body: Body,
  fill: (body: Body) => number | void | Promise<number | void>,
  signal?: AbortSignal,
): Promise<Outcome<Body>> {
  try {
    const exitCode = (await fill(body)) ?? EXIT.done;
    return { schemaVersion: 1, ok: exitCode === EXIT.done, exitCode, ...body };
  } catch (thrown) {
    const stopped = {
      code: 'interrupted' as const,
      message: 'The run was interrupted.',
      hint: 'Run the same command again to resume.',
    };
    const [error, exitCode] = signal?.aborted
      ? [stopped, EXIT.interrupted]
      : [failureOf(thrown), EXIT.refused];
    return { schemaVersion: 1, ok: false, exitCode, ...body, error };
  }
}
