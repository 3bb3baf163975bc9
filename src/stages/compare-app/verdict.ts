import type { Harm } from '../../compare/comparison.js';
import type { ManualAction } from '../../recipes/schema.js';
import { IntegrateError } from '../../system/errors.js';
import { oneLine, shellWord } from '../../system/text.js';
import type { LibraryResult } from '../../run/result.js';
import type { Change } from '../../run/change.js';
import type { Run } from '../../run/run.js';

const MAX_SHOWN = 5;

export function harmLines(harms: readonly Harm[]): string[] {
  const more = harms.length - MAX_SHOWN;
  return [
    ...harms
      .slice(0, MAX_SHOWN)
      .flatMap(({ where, what, cause }) => [
        `${where}: ${what}`,
        `  Cause: ${cause.replaceAll('\n', '\n    ')}`,
      ]),
    ...(more > 0 ? [`And ${more} more, which the report lists.`] : []),
  ];
}

/** Whether `--accept-changes` names this library, in any way that `add` does. */
export function isAcceptedByFlag(
  { options }: Run,
  { name, package: own, askedAs }: LibraryResult,
): boolean {
  const names = [name, own, askedAs].map((word) => word?.toLowerCase());
  return (options.acceptChanges ?? [])
    .flatMap((text) => text.split(','))
    .some((word) => names.includes(word.trim().toLowerCase()));
}

function picturesOf({ app }: LibraryResult): string[] {
  const page = app?.pages.find(({ verdict }) => verdict === 'harmed');
  return page ? [`Before: ${page.before}`, `After: ${page.after}`] : [];
}

function actionFor({ where, what, cause }: Harm): ManualAction {
  return {
    when: 'Before you release the app',
    what: oneLine(`Fix ${where}. ${what} Cause: ${cause}`),
    errorIfSkipped: oneLine(what),
    verification: oneLine(`Check that ${where} is as it was before this library's commit.`),
  };
}

/** Harm rolls a library back, unless the user accepts it. Then each harm is a manual action. */
export async function settleHarms(
  { run, result, warn }: Change,
  harms: Harm[],
  isAccepted: boolean,
): Promise<void> {
  if (harms.length === 0) return;
  const { mask } = run.progress.secrets;
  for (const harm of harms) [harm.what, harm.cause] = [mask(harm.what), mask(harm.cause)];
  const isAdding = run.command === 'add';
  const lines = [`${isAdding ? 'It' : 'Taking it out'} harms the app.`, ...harmLines(harms)];
  const askPerson = async (): Promise<boolean> => {
    if (!run.options.ask) return false;
    warn([`${result.name}: ${lines.join('\n')}`, ...picturesOf(result)].join('\n'));
    const text = `${isAdding ? 'Keep' : 'Remove'} ${result.name} all the same?`;
    return (await run.options.ask({ text, kind: 'confirm', choices: [] })) === 'yes';
  };
  if (isAccepted || isAcceptedByFlag(run, result) || (await askPerson())) {
    result.manualActions = [...result.manualActions, ...harms.map(actionFor)];
    return;
  }
  throw new IntegrateError(
    'app-harmed',
    lines.join('\n'),
    [
      ...picturesOf(result),
      `To go on all the same, with a manual action for each harm: --accept-changes ${shellWord(result.name)}`,
    ].join('\n'),
  );
}
