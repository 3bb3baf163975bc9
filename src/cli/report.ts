import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { emptyResult, EXIT, type Result } from '../integrate/result.js';
import { messageOf } from '../system/errors.js';
import { printable } from '../system/text.js';

/** Hands the result to a program: on stdout, in a file, or both. Returns the exit code. */
export function deliver(
  result: Pick<Result, 'exitCode'>,
  { json, report }: { json?: boolean; report?: string },
): number {
  const document = `${JSON.stringify(result, null, 2)}\n`;
  if (json) process.stdout.write(document);
  if (report === undefined) return result.exitCode;
  try {
    mkdirSync(dirname(report), { recursive: true });
    writeFileSync(report, document);
    return result.exitCode;
  } catch (error) {
    process.stderr.write(`✖ The report could not be written: ${messageOf(error)}\n`);
    return result.exitCode || EXIT.failed;
  }
}

/** A command line that did not parse still gets its document where it asked for one. */
export function refuseUsage(cause: string, argv: readonly string[]): number {
  const error = {
    code: 'usage',
    message: printable(`The command line was not understood: ${cause}`),
    hint: 'See: fam-integrate add --help',
  };
  process.stderr.write(`✖ ${error.message}\n  ${error.hint}\n`);
  const report = /\0--report[=\0]([^-\0][^\0]*)/.exec(`\0${argv.join('\0')}`)?.[1];
  const result = { ...emptyResult(), ok: false, exitCode: EXIT.refused, error };
  return deliver(result, { json: argv.includes('--json'), report });
}
