import { z } from 'zod';

// These schemas list the fields that an agent acts on. Results also have the other fields of
// `--json`.
const failure = z.looseObject({
  code: z.string(),
  message: z.string(),
  hint: z.string(),
  log: z.string().optional(),
});
const outcome = { ok: z.boolean(), error: failure.optional() };
const backgroundOutcome = {
  ...outcome,
  run: z
    .looseObject({ id: z.string(), tool: z.string(), progress: z.string(), seconds: z.number() })
    .optional()
    .describe('Present while the work continues. Give its id to run_result.'),
};
const app = z.looseObject({
  pages: z.array(z.looseObject({ route: z.string(), verdict: z.string() })),
  notOpened: z.array(z.looseObject({ route: z.string(), reason: z.string() })),
  targets: z.array(z.looseObject({ name: z.string(), outcome: z.string() })),
  harms: z.array(z.looseObject({ where: z.string(), what: z.string(), cause: z.string() })),
});
const action = z.looseObject({ what: z.string() });

export const runResult = z.looseObject({
  ...backgroundOutcome,
  libraries: z.array(
    z.looseObject({
      name: z.string(),
      version: z.string(),
      status: z.string(),
      recipe: z.string(),
      proof: z.enum(['works', 'loads', 'builds', 'none']),
      steps: z.array(z.string()).optional(),
      commit: z.string().optional(),
      screenshot: z.string().optional(),
      reference: z.string().optional(),
      app: app.optional().describe("The user's app after this library, compared with before."),
      manualActions: z.array(action),
      error: failure.optional(),
    }),
  ),
  warnings: z.array(z.string()),
});

export const listResult = z.looseObject({
  ...outcome,
  libraries: z.array(
    z.looseObject({
      name: z.string(),
      summary: z.string(),
      fits: z.boolean().optional(),
      integrated: z.boolean().optional(),
    }),
  ),
});

export const fetchResult = z.looseObject({
  ...backgroundOutcome,
  libraries: z.array(
    z.looseObject({
      name: z.string(),
      version: z.string(),
      pages: z.number(),
      error: failure.optional(),
    }),
  ),
});

export const searchResult = z.looseObject({
  ...outcome,
  results: z.array(
    z.looseObject({
      library: z.string(),
      heading: z.string(),
      url: z.string(),
      file: z.string(),
      excerpt: z.string(),
    }),
  ),
});

export const referenceResult = z.looseObject({ ...backgroundOutcome, text: z.string().optional() });

/** The result of whichever tool started the run. */
export const laterResult = z.looseObject(backgroundOutcome);

export const actionsResult = z.looseObject({
  ...outcome,
  openActions: z.array(action.extend({ library: z.string() })),
});

export const doctorResult = z.looseObject({
  ...outcome,
  findings: z.array(
    z.looseObject({
      topic: z.string(),
      level: z.enum(['ok', 'warning', 'error']),
      message: z.string(),
      fix: z.string().optional(),
    }),
  ),
});
