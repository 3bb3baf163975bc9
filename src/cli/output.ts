import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { emptyResult, EXIT, type Result } from '../run/result.js';
import { messageOf } from '../system/errors.js';
import { printable } from '../system/text.js';

export interface OutputFlags {
  json?: boolean;
  report?: string;
}

/** Writes the result as JSON to stdout, to a file, or both. Returns the exit code. */
export function writeJson(result: Pick<Result, 'exitCode'>, { json, report }: OutputFlags): number {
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

/** Prints a short command's lines or its error, then its JSON. Returns the exit code. */
export function printResult(
  result: Pick<Result, 'exitCode' | 'error'>,
  lines: readonly string[],
  flags: OutputFlags,
): number {
  const { error } = result;
  if (error) process.stderr.write(printable(`✖ ${error.message}\n  ${error.hint}\n`));
  else if (!flags.json) process.stdout.write(printable(lines.map((line) => `${line}\n`).join('')));
  return writeJson(result, flags);
}

/** Reports a usage error. `--json` and `--report` are honored although parsing failed. */
export function refuseUsage(cause: string, argv: readonly string[]): number {
  const error = {
    code: 'usage' as const,
    message: printable(`The command line was not understood: ${cause}`),
    hint: `See: fam-integrate ${/^(add|remove|verify|doctor|recover|list|docs|config)$/.test(argv[0] ?? '') ? `${argv[0]} ` : ''}--help`,
  };
  process.stderr.write(`✖ ${error.message}\n  ${error.hint}\n`);
  const report = /\0--report[=\0]([^-\0][^\0]*)/.exec(`\0${argv.join('\0')}`)?.[1];
  const result = { ...emptyResult(), ok: false, exitCode: EXIT.refused, error };
  return writeJson(result, { json: argv.includes('--json'), report });
}
