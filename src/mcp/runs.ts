import type { CallToolResult, ServerContext } from '@modelcontextprotocol/server';
import type { ErrorCode } from '../system/error-codes.js';
import { messageOf } from '../system/errors.js';
import { reply } from './reply.js';

// Many clients give up on a call after 60 s, whatever progress it reports.
export const DEFAULT_WAIT_SECONDS = 50;
const HEARTBEAT_MS = 10_000;
const MAX_KEPT = 20;
// After this, the workspace may have changed, so the same call starts a new run.
const MAX_UNCLAIMED_MS = 120_000;

export interface RunRequest {
  tool: string;
  /** A call with the same tool and arguments joins the run. */
  args: object;
  /** It builds or changes a workspace, so it is queued behind earlier runs. */
  isQueued: boolean;
  work: (signal: AbortSignal, onProgress: (message: string) => void) => Promise<CallToolResult>;
}

interface Run {
  id: string;
  tool: string;
  key: string;
  started: number;
  progress: string;
  listeners: Set<() => void>;
  canceller: AbortController;
  outcome: Promise<CallToolResult>;
  ended?: number;
  /** Its result has reached a caller. */
  isClaimed?: boolean;
}

function failure(code: ErrorCode, message: string, hint: string): CallToolResult {
  const document = { ok: false, libraries: [], warnings: [], error: { code, message, hint } };
  return reply(document);
}

function stillRunning({ id, tool, progress, started }: Run): CallToolResult {
  const run = { id, tool, progress, seconds: Math.round((Date.now() - started) / 1000) };
  const error = {
    code: 'still-running' satisfies ErrorCode,
    message: `${tool} is still running (${progress}). Nothing has failed.`,
    hint: `Call run_result with the id "${id}" until it ends, and leave the workspace alone until then.`,
  };
  const document = { ok: false, libraries: [], warnings: [], run, error };
  return { ...reply(document), isError: false };
}

/**
 * The protocol uses one notification for both a user's cancel and a client's timeout. Only its free
 * text distinguishes them.
 */
function isClientTimeout(reason: unknown): boolean {
  return /time[ds]?[ _-]?out|deadline|-32001/i.test(messageOf(reason));
}

function sortedKeys(_: string, value: unknown): unknown {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)))
    : value;
}

/**
 * The runs that can continue after the call that started them. They are rolled back if the server
 * stops.
 */
export class Runs {
  private readonly runs: Run[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private count = 0;

  constructor(private readonly stopped: AbortSignal) {}

  private start({ tool, isQueued, work }: RunRequest, key: string): Run {
    const canceller = new AbortController();
    const signal = AbortSignal.any([canceller.signal, this.stopped]);
    const onProgress = (message: string): void => {
      run.progress = message;
      for (const listener of run.listeners) listener();
    };
    const outcome = (isQueued ? this.queue : Promise.resolve())
      .then(() => work(signal, onProgress))
      .catch((error: unknown) => failure('unexpected', messageOf(error), `Call ${tool} again.`))
      .finally(() => (run.ended = Date.now()));
    const id = `${tool}-${++this.count}`;
    const [started, listeners] = [Date.now(), new Set<() => void>()];
    const run: Run = { id, tool, key, started, progress: 'waiting', listeners, canceller, outcome };
    if (isQueued) this.queue = outcome;
    this.runs.push(run);
    const oldest = this.runs.findIndex(({ ended }) => ended !== undefined);
    if (this.runs.length > MAX_KEPT && oldest >= 0) this.runs.splice(oldest, 1);
    return run;
  }

  /** Reports progress until the run ends, the wait is over or the caller disconnects. */
  private async wait(
    run: Run,
    seconds: number,
    { mcpReq }: ServerContext,
  ): Promise<CallToolResult> {
    const progressToken = mcpReq._meta?.progressToken;
    let progress = 0;
    const report = (): void => {
      if (progressToken === undefined) return;
      const params = { progressToken, progress: ++progress, message: run.progress };
      mcpReq.notify({ method: 'notifications/progress', params }).catch(() => undefined);
    };
    run.listeners.add(report);
    // Some clients time out unless they get progress.
    const heartbeat = setInterval(report, HEARTBEAT_MS);
    let limit: NodeJS.Timeout | undefined;
    const givenUp = new Promise<undefined>((resolve) => {
      limit = setTimeout(() => resolve(undefined), seconds * 1000);
      mcpReq.signal.addEventListener('abort', () => resolve(undefined));
    });
    const result = await Promise.race([run.outcome, givenUp]);
    clearInterval(heartbeat);
    clearTimeout(limit);
    run.listeners.delete(report);
    if (result && !mcpReq.signal.aborted) run.isClaimed = true;
    return result ?? stillRunning(run);
  }

  /** Starts a run, or joins the one that an identical earlier call started. */
  call(request: RunRequest, seconds: number, context: ServerContext): Promise<CallToolResult> {
    const key = JSON.stringify([request.tool, request.args], sortedKeys);
    const isJoinable = (run: Run): boolean =>
      run.ended === undefined ||
      (!run.isClaimed && run === this.runs.at(-1) && Date.now() - run.ended < MAX_UNCLAIMED_MS);
    const run =
      this.runs.findLast(
        (own) => own.key === key && !own.canceller.signal.aborted && isJoinable(own),
      ) ?? this.start(request, key);
    const { signal } = context.mcpReq;
    const cancel = (): void => {
      if (!isClientTimeout(signal.reason)) run.canceller.abort(signal.reason);
    };
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
    return this.wait(run, seconds, context).finally(() =>
      signal.removeEventListener('abort', cancel),
    );
  }

  /** The result of a run, by default the newest. With `cancels`, it is stopped and rolled back first. */
  async result(
    { id, wait, cancels = false }: { id?: string | undefined; wait: number; cancels?: boolean },
    context: ServerContext,
  ): Promise<CallToolResult> {
    const run = this.runs.findLast((own) => id === undefined || own.id === id);
    if (!run) {
      const known = this.runs.map((own) => own.id).join(', ');
      return failure(
        'unknown-run',
        `This server has no run${id === undefined ? '' : ` ${JSON.stringify(id)}`}.`,
        known
          ? `It has: ${known}.`
          : 'A run ends with its server. Call doctor to see what the workspace has.',
      );
    }
    if (cancels) run.canceller.abort();
    return this.wait(run, wait, context);
  }

  async ended(): Promise<void> {
    await Promise.all(this.runs.map(({ outcome }) => outcome));
  }
}
