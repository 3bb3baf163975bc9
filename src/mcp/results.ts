import { z } from 'zod';

// The fields that an agent decides by. A result has the others of `--json` too.
const failure = z.looseObject({
  code: z.string(),
  message: z.string(),
  hint: z.string(),
  log: z.string().optional(),
});
const outcome = { ok: z.boolean(), error: failure.optional() };
const action = z.looseObject({ what: z.string() });

export const runResult = z.looseObject({
  ...outcome,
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
  ...outcome,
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

export const referenceResult = z.looseObject({ ...outcome, text: z.string().optional() });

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
