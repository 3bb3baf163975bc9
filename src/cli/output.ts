import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { emptyResult, EXIT, type Result } from '../run/result.js';
import { messageOf } from '../system/errors.js';
import { printable } from '../system/text.js';

export interface Delivery {
  json?: boolean;
  report?: string;
}

/** Hands the result to a program: on stdout, in a file, or both. Returns the exit code. */
export function deliver(result: Pick<Result, 'exitCode'>, { json, report }: Delivery): number {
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

/** Ends a command that has nothing to show as it goes: its lines, or its error, and its document. */
export function printResult(
  result: Pick<Result, 'exitCode' | 'error'>,
  lines: readonly string[],
  delivery: Delivery,
): number {
  const { error } = result;
  if (error) process.stderr.write(printable(`✖ ${error.message}\n  ${error.hint}\n`));
  else if (!delivery.json)
    process.stdout.write(printable(lines.map((line) => `${line}\n`).join('')));
  return deliver(result, delivery);
}

/** A command line that did not parse still gets its document where it asked for one. */
export function refuseUsage(cause: string, argv: readonly string[]): number {
  const error = {
    code: 'usage',
    message: printable(`The command line was not understood: ${cause}`),
    hint: `See: fam-integrate ${/^(add|remove|verify|doctor|recover|list|docs|config)$/.test(argv[0] ?? '') ? `${argv[0]} ` : ''}--help`,
  };
  process.stderr.write(`✖ ${error.message}\n  ${error.hint}\n`);
  const report = /\0--report[=\0]([^-\0][^\0]*)/.exec(`\0${argv.join('\0')}`)?.[1];
  const result = { ...emptyResult(), ok: false, exitCode: EXIT.refused, error };
  return deliver(result, { json: argv.includes('--json'), report });
}
