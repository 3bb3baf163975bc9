import { IntegrateError } from '../system/errors.js';

/** The build passed, but the browser or the server showed problems. */
export class ProofFailure extends IntegrateError {
  constructor(
    readonly problems: readonly string[],
    hint: string,
  ) {
    super(
      'proof-failed',
      ['The build passed, but the app does not work.', ...problems].join('\n'),
      hint,
    );
  }
}

/**
 * The text that the `when` patterns of repairs are matched against. Users' recipes depend on it, so
 * it is a public format, as are the lines of `problems`. test/verify/repairs.test.ts pins both.
 */
export function textForRepairs(error: IntegrateError): string {
  return error instanceof ProofFailure
    ? ['The build passed, but the app does not work.', ...error.problems].join('\n')
    : error.message;
}
