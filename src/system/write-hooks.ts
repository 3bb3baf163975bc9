// Runs inside a step's Node processes, and logs what they write and which programs they start.
import childProcess, { type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isInside, realPath, relativePath } from './paths.js';
import { TRACE_VARIABLE, WriteTrace, type Content } from './write-trace.js';

type Call = (...args: unknown[]) => unknown;
type Done = (content?: Content) => void;

interface Operation {
  /** Which of its arguments are written. */
  targets: number[];
  /** It writes to where a link leads, not to the link. */
  followsLinks?: boolean;
  /** It acts on a folder with its contents. */
  isRecursive?: boolean;
}

const OPERATIONS: Record<string, Operation> = {
  writeFile: { targets: [0], followsLinks: true },
  appendFile: { targets: [0], followsLinks: true },
  truncate: { targets: [0], followsLinks: true },
  chmod: { targets: [0], followsLinks: true },
  open: { targets: [0], followsLinks: true },
  copyFile: { targets: [1], followsLinks: true },
  cp: { targets: [1], followsLinks: true, isRecursive: true },
  rename: { targets: [0, 1], isRecursive: true },
  rm: { targets: [0], isRecursive: true },
  rmdir: { targets: [0], isRecursive: true },
  unlink: { targets: [0] },
  mkdir: { targets: [0] },
  link: { targets: [1] },
  symlink: { targets: [1] },
};
const IN_PACKAGES = /[\\/]node_modules[\\/]/;

const trace = WriteTrace.open(process.env[TRACE_VARIABLE] ?? '');
const openFiles = new Map<unknown, Done>();
let isLogging = false;

/** The log's own writes go through the same functions. */
function unhooked<T>(action: () => T): T {
  isLogging = true;
  try {
    return action();
  } finally {
    isLogging = false;
  }
}

function pathOf(given: unknown): string | undefined {
  if (given instanceof URL) return fileURLToPath(given);
  return typeof given === 'string' || Buffer.isBuffer(given) ? resolve(String(given)) : undefined;
}

function opensForWriting(flags: unknown): boolean {
  if (typeof flags === 'string') return /[wa+]/.test(flags);
  return typeof flags === 'number' && (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) !== 0;
}

function beforeWrite(path: string, { followsLinks, isRecursive }: Operation): Done {
  const { root } = trace.scope;
  const real = followsLinks ? realPath(path) : join(realPath(dirname(path)), basename(path));
  if (isInside(root, path) && trace.covers(path) && !isInside(root, real)) {
    const message = `${relativePath(root, path)} leads out of the workspace, where no step may write.`;
    throw Object.assign(new Error(message), { code: 'EROFS' });
  }
  return trace.beforeWrite(real, isRecursive);
}

/** Undefined if the call needs no entry. */
function beforeCall(name: string, operation: Operation, args: unknown[]): Done | undefined {
  if (isLogging || (name === 'open' && !opensForWriting(args[1]))) return undefined;
  const paths = operation.targets
    .flatMap((at) => pathOf(args[at]) ?? [])
    .filter((path) => !IN_PACKAGES.test(path));
  if (paths.length === 0) return undefined;
  const finishers = unhooked(() => paths.map((path) => beforeWrite(path, operation)));
  return (content) => unhooked(() => finishers.forEach((finish) => finish(content)));
}

function hook(
  owner: object,
  name: string,
  around: (call: Call, args: unknown[], self: unknown) => unknown,
): void {
  const functions = owner as Record<string, Call | undefined>;
  const original = functions[name];
  if (!original) return;
  functions[name] = new Proxy(original, {
    apply: (target, self, args: unknown[]) =>
      around((...given) => Reflect.apply(target, self, given), args, self),
  });
}

/** A file that was opened is being written until it is closed. */
function afterCall(name: string, done: Done, opened?: unknown): void {
  if (name !== 'open' || opened === undefined) return done();
  openFiles.set(opened, done);
  if (typeof opened === 'object' && opened)
    hook(opened, 'close', (close) => (close() as Promise<void>).finally(() => afterClose(opened)));
}

function afterClose(opened: unknown): void {
  const done = openFiles.get(opened);
  openFiles.delete(opened);
  done?.();
}

/** Schematics write this way. The content is known, so a save right after it is not mistaken for it. */
function writeWholeFile(call: Call, args: unknown[], done: Done): void {
  const [, content, options] = args;
  const isPlain =
    options === undefined && (typeof content === 'string' || content instanceof Uint8Array);
  let written: Content | undefined;
  try {
    unhooked(() => call(...args));
    if (isPlain) written = content;
  } finally {
    done(written);
  }
}

function hookOperation(name: string, operation: Operation): void {
  hook(fs, `${name}Sync`, (call, args) => {
    const done = beforeCall(name, operation, args);
    if (done && name === 'writeFile') return writeWholeFile(call, args, done);
    let result: unknown;
    try {
      return (result = call(...args));
    } finally {
      if (done) afterCall(name, done, result);
    }
  });
  hook(fs, name, (call, args) => {
    const callback = args.at(-1);
    const done = typeof callback === 'function' && beforeCall(name, operation, args);
    if (!done) return call(...args);
    return call(...args.slice(0, -1), (...results: unknown[]) => {
      afterCall(name, done, results[1]);
      (callback as Call)(...results);
    });
  });
  hook(fs.promises, name, async (call, args) => {
    const done = beforeCall(name, operation, args);
    let result: unknown;
    try {
      return (result = await call(...args));
    } finally {
      if (done) afterCall(name, done, result);
    }
  });
}

function beforeProgram(words: unknown[], cwd: unknown): Done {
  const done = unhooked(() => trace.beforeProgram(words.map(String), pathOf(cwd) ?? process.cwd()));
  return () => unhooked(done);
}

function hookPrograms(): void {
  hook(childProcess.ChildProcess.prototype, 'spawn', (call, args, child) => {
    const { file, args: words = [], cwd } = args[0] as Record<string, unknown> & { args?: [] };
    const done = beforeProgram([file, ...words.slice(1)], cwd);
    (child as ChildProcess).once('exit', done).once('close', done);
    return call(...args);
  });
  for (const name of ['spawnSync', 'execFileSync', 'execSync']) {
    hook(childProcess, name, (call, args) => {
      const words: unknown[] = [args[0], ...(Array.isArray(args[1]) ? (args[1] as []) : [])];
      const options = args.find((given) => typeof given === 'object' && !Array.isArray(given));
      const { cwd, shell } = (options ?? {}) as Record<string, unknown>;
      const isShell = name === 'execSync' || Boolean(shell);
      const done = beforeProgram(isShell ? ['sh', '-c', words.join(' ')] : words, cwd);
      try {
        return call(...args);
      } finally {
        done();
      }
    });
  }
}

trace.log({ kind: 'node', script: basename(process.argv[1] ?? '') });
for (const [name, operation] of Object.entries(OPERATIONS)) hookOperation(name, operation);
for (const name of ['close', 'closeSync']) {
  hook(fs, name, (call, args) => {
    if (!isLogging) afterClose(args[0]);
    return call(...args);
  });
}
hookPrograms();
process.on('exit', () => [...openFiles.keys()].forEach(afterClose));
syncBuiltinESMExports();
